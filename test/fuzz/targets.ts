import { cookie, endpoint, form, header, json, multipart, ndjson, query } from "tapir-ts";
import * as z from "zod";

/** One parser: endpoints that use it, texts that they accept, and the request that carries a text. */
export interface Target {
  readonly name: string;
  readonly endpoints: any[];
  readonly valid: string[];
  request(text: string): Request;
}

const ORIGIN = "http://localhost";
const FORM = "application/x-www-form-urlencoded";
const at = endpoint.post("/it");

const inUrl = (start: string) => (text: string) => new Request(ORIGIN + start + text, { method: "POST" });

/** `Headers` refuses these three characters, and no server would pass them on. */
const inHeader = (name: string) => (text: string) =>
  new Request(`${ORIGIN}/it`, { method: "POST", headers: { [name]: text.replace(/[\0\r\n]/g, " ") } });

const inBody = (type: string) => (text: string) =>
  new Request(`${ORIGIN}/it`, {
    method: "POST",
    headers: { "content-type": type },
    body: Buffer.from(text, "latin1"),
  });

const Color = z.object({ R: z.int(), G: z.int().optional() });
const Fields = z.object({
  tag: z.array(z.string()),
  mail: z.email().optional(),
  draft: z.boolean().default(false),
  items: z.array(z.object({ price: z.int(), codes: z.array(z.string()) })),
  pair: z.tuple([z.int(), z.date()]).optional(),
  range: z.union([z.object({ gte: z.int() }), z.int()]).optional(),
  meta: z.record(z.string(), z.unknown()).optional(),
});
const BRACKETS = [
  "tag[]=a&tag[]=b&items[0][price]=5&items[0][codes][]=x&items[1][price]=6&draft",
  "tag%5B0%5D=a+b&pair[0]=1&pair[1]=2026-03-01&range[gte]=3&mail=",
  "range=4&meta[a][b]=1&meta[c][]=2&mail=a%40example.com",
];
const WITH_JSON = 'tag=a&tag=b&items={"price":5,"codes":["x"]}&meta={"a":[1]}&draft=on';
const part = (name: string, value: string) =>
  `--b\r\nContent-Disposition: form-data; name=${name}\r\n\r\n${value}\r\n`;

export const TARGETS: Target[] = [
  {
    name: "queries",
    endpoints: [
      at.in({
        n: query(z.number().optional()),
        big: query(z.bigint().optional()),
        q: query(z.string().optional()),
        ids: query(z.array(z.int())),
        color: query(Color.optional()),
      }),
    ],
    valid: ["n=1.5e3&big=12&q=a+b%20%C3%A9", "ids=1&ids=2&R=1&G=2", "q=plain&other"],
    request: inUrl("/it?"),
  },
  {
    name: "brackets",
    endpoints: [
      at.in(
        Object.fromEntries(
          Object.entries(Fields.shape).map(([key, field]) => [key, query(field, { style: "deepObject" })]),
        ),
      ),
    ],
    valid: BRACKETS,
    request: inUrl("/it?"),
  },
  {
    name: "forms",
    endpoints: [at.in({ body: form(Fields) })],
    valid: [...BRACKETS, WITH_JSON],
    request: inBody(FORM),
  },
  {
    name: "forms in Shift JIS",
    endpoints: [at.in({ body: form(Fields, { style: "deepObject" }) })],
    valid: ["tag[]=%93%FA%96%7B&tag[]=%83e%83X%83g&meta[%93%FA]=1"],
    request: inBody(`${FORM}; charset=shift_jis`),
  },
  {
    name: "multipart bodies",
    endpoints: [at.in({ body: multipart(Fields.extend({ photos: z.array(z.file()) })) })],
    valid: [
      `${part('"items[0][price]"', "5")}${part('"photos[]"; filename="a\\"b.png"', "png")}${part("meta", "{}")}--b--\r\n`,
    ],
    request: inBody("multipart/form-data; boundary=b"),
  },
  {
    name: "delimited values in a query",
    endpoints: [
      at.in({
        a: query(z.array(z.string()), { explode: false }),
        b: query(z.array(z.int()), { style: "pipeDelimited" }),
        c: query(Color.optional(), { style: "spaceDelimited" }),
      }),
    ],
    valid: ["a=x,y%2Cz&b=1|2%7C3&c=R%201+G%202", "a[]=x&b=1"],
    request: inUrl("/it?"),
  },
  {
    name: "delimited values in a header",
    endpoints: [at.in({ it: header(z.record(z.string(), z.int()), { explode: true }) })],
    valid: ["R=1, G=2,B=3"],
    request: inHeader("it"),
  },
  {
    name: "cookies",
    endpoints: [at.in({ color: cookie(Color.optional()), ids: cookie(z.array(z.string())) })],
    valid: ['color=R,1,G,2; ids="a,b%20c"; other=1'],
    request: inHeader("cookie"),
  },
  {
    name: "dates",
    // Sent back, because a date that is accepted must also be one that can be written.
    endpoints: [at.in({ it: header(z.array(z.date())) }).out({ it: json(z.array(z.date())) })],
    valid: [
      "2026-03-01T12:00:00.123+01:00, 2024-02-29",
      "9999-12-31T23:59:59Z,0000-01-01T00:00:00-00:30",
      "Sun, 06 Nov 1994 08:49:37 GMT, Sunday, 06-Nov-94 08:49:37 GMT, Sun Nov  6 08:49:37 1994",
    ],
    request: inHeader("it"),
  },
  {
    name: "NDJSON",
    endpoints: [at.in({ items: ndjson(z.object({ id: z.int(), more: z.unknown().optional() })) })],
    valid: ['{"id":1}\n\n {"id":2,"more":["\xc3\xa9",{"a":null}]}\r\n', '\xef\xbb\xbf{"id":3}'],
    request: inBody("application/x-ndjson"),
  },
  {
    name: "paths",
    endpoints: [
      endpoint.post("/books/new"),
      endpoint.post("/books/{id}/reviews/{ids}", { id: z.int(), ids: z.array(z.int()) }),
      endpoint.post("/jobs/{id}:cancel"),
      endpoint.post("/files/{name}.json"),
      endpoint.post("/tree/{*path}"),
      endpoint.get("/books/{slug}"),
    ],
    valid: ["books/new/", "books/7/reviews/1,2", "jobs/a%2Fb:cancel", "files/a.b.json", "tree/a/%C3%A9/c"],
    request: inUrl("/"),
  },
];
