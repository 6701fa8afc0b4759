import axios from "axios";
import qs from "qs";
import { endpoint, form, header, multipart, ok, query, verify } from "tapir-ts";
import { describe, expect, test } from "vitest";
import * as z from "zod";
import { WAYS } from "../../support/server.js";
import { describeFile, echo, MULTIPART, named, parts, served, typed } from "../served.js";

const FORM = "application/x-www-form-urlencoded";
const DEEP = { style: "deepObject" } as const;
const http = axios.create({ proxy: false });

const Order = z.object({
  tag: z.array(z.string()),
  ids: z.array(z.int()),
  address: z.object({ zip: z.string(), geo: z.object({ lat: z.number() }) }),
  items: z.array(
    z.object({ price: z.int(), gift: z.boolean(), codes: z.array(z.string()), due: z.date().optional() }),
  ),
  grid: z.array(z.array(z.int())),
  metadata: z.record(z.string(), z.string()),
});
const order = {
  tag: ["a,b", "é &=[]"],
  ids: [7],
  address: { zip: "01234", geo: { lat: -1.5 } },
  items: [
    { price: 5, gift: false, codes: ["x", "y"], due: new Date("2026-03-01T12:00:00Z") },
    { price: 0, gift: true, codes: [] },
  ],
  grid: [[1, 2], [3]],
  metadata: { 0: "zero", order_id: "6735" },
};
const { tag, ids, ...nested } = Order.shape;
const ORDER_IN_QUERY = {
  tag: query(tag),
  ids: query(ids, { explode: false }),
  ...Object.fromEntries(Object.entries(nested).map(([key, field]) => [key, query(field, DEEP)])),
};

describe.each(WAYS)("under %s", (way) => {
  const taking = (inputs) => served(endpoint.post("/it").in(inputs), () => ok(), { way });

  test("a query from axios, qs or the client arrives whole", async () => {
    await using server = await taking(ORDER_IN_QUERY);
    await http.post(`${server.url}/it`, undefined, { params: order });
    await http.post(`${server.url}/it`, undefined, { params: order, paramsSerializer: { indexes: true } });
    await server.post(`/it?${qs.stringify(order)}`);
    await server.post(`/it?${qs.stringify(order, { encodeValuesOnly: true })}`);
    await server.call(order);
    expect(server.inputs).toEqual(Array(5).fill(order));
  });

  test.each([undefined, DEEP])(
    "a form of style %j from axios, qs or the client arrives whole",
    async (options) => {
      await using server = await taking({ order: form(Order, options) });
      await http.post(`${server.url}/it`, order, { headers: { "content-type": FORM } });
      await server.post("/it", typed(FORM, qs.stringify(order)));
      await server.call({ order });
      expect(server.inputs).toEqual(Array(3).fill({ order }));
    },
  );

  test.each([undefined, DEEP])(
    "a multipart body of style %j from axios or the client arrives whole",
    async (options) => {
      const Album = Order.extend({ photos: z.array(z.file()) });
      await using server = await taking({ album: multipart(Album, options) });
      const photos = [
        new File(["1"], "a.png", { type: "image/png" }),
        new File(["2"], "b.png", { type: "image/png" }),
      ];
      await http.postForm(`${server.url}/it`, axios.toFormData({ ...order, photos }, new FormData()));
      await server.call({ album: { ...order, photos } });
      expect(server.inputs.map(({ album }) => ({ ...album, photos: 0 }))).toEqual(
        Array(2).fill({ ...order, photos: 0 }),
      );
      for (const { album } of server.inputs)
        expect(await Promise.all(album.photos.map(describeFile))).toEqual(
          await Promise.all(photos.map(describeFile)),
        );
    },
  );
});

const Tags = z.array(z.string());
const Items = z.array(z.object({ n: z.int() }));
const Range = z.union([z.object({ gte: z.int() }), z.int()]);
const Clearable = z.union([Tags, z.literal("")]);

/** What the logic gets for one text as a query, a form of either style and a multipart body. */
async function readings(schema, text) {
  const Fields = z.object({ it: schema });
  const description = (part) => endpoint.post("/it").in(part);
  const pieces = [...new URLSearchParams(text)].map(([name, value]) => [named(name), value]);
  const cases = [
    [{ it: query(schema, DEEP) }, `?${text}`, {}],
    [{ body: form(Fields) }, "", typed(FORM, text)],
    [{ body: form(Fields, DEEP) }, "", typed(FORM, text)],
    [{ body: multipart(Fields) }, "", typed(MULTIPART, parts(...pieces))],
  ];
  const read = async ([inputs, search, init]: any) => {
    await using server = await served(description(inputs), () => ok());
    const { status, body } = await server.post(`/it${search}`, init);
    const [input] = server.inputs;
    if (status === 200 || status === 204) return { value: (input.body ?? input).it };
    const [{ name, pointer, message }] = body.errors;
    return { status, field: name ?? pointer.split("/")[1], message };
  };
  return Promise.all(cases.map(read));
}

test.each<[string, any, unknown]>([
  ["it[]=a&it[]=b", Tags, ["a", "b"]],
  ["it%5B%5D=a", Tags, ["a"]],
  ["it[10]=c&it[2]=b&it[0]=a", Tags, ["a", "b", "c"]],
  ["it[999999999999]=a", Tags, ["a"]],
  ["it=a&it[]=b", Tags, ["a", "b"]],
  ["it[]={x", Tags, ["{x"]],
  ["it[tags]=a&it[tags]=b", z.object({ tags: Tags }), { tags: ["a", "b"] }],
  ["it[3][n]=1&it[7][n]=2", Items, [{ n: 1 }, { n: 2 }]],
  ["it[0]=1&it[1]=a", z.tuple([z.int(), z.string()]), [1, "a"]],
  ["it[1]=a", z.record(z.string(), z.string()), { 1: "a" }],
  ["it[a][]=1&it[b][c]=2", z.record(z.string(), z.unknown()), { a: ["1"], b: { c: "2" } }],
  ["it[n]=1&it[undeclared][x]=2", z.object({ n: z.int() }), { n: 1 }],
  ["it[n]=&it[mail]=", z.object({ n: z.int().optional(), mail: z.email().optional() }), {}],
  ["it[gte]=5", Range, { gte: 5 }],
  ["it=5", Range, 5],
  ["it=", Clearable, ""],
  ["it=a", Clearable, ["a"]],
  ["it[0]=a", Clearable, ["a"]],
  ["it=", z.union([Items, z.literal("")]), ""],
  ["item[]=a&it2[]=b", Tags, []],
])("%s is read into what is declared (%#)", async (text, schema, value) => {
  expect(await readings(schema, text)).toEqual(Array(4).fill({ value }));
});

test.each<[string, any, RegExp]>([
  ["it[]=a", z.string().optional(), /no brackets/],
  ["it[a]=1", z.int().default(1), /no brackets/],
  ["it[a]=1", Tags, /an index or nothing/],
  ["it[-1]=a", Tags, /an index or nothing/],
  ["it[0=a", Tags, /pair of brackets/],
  ["it[0]x=a", Tags, /pair of brackets/],
  ["it[0]=a&it[0]=b", Tags, /expected string/],
  ["it[][n]=1", Items, /an index for an item/],
  ["it[0]=1&it[2]=a", z.tuple([z.int(), z.string()]), /no gap/],
  ["it[a]=1&it[a][b]=2", z.record(z.string(), z.unknown()), /both a value and an object/],
  ["it[]=1", z.object({ n: z.int().optional() }), /name of a field/],
  [`it${"[a]".repeat(129)}=1`, z.record(z.string(), z.unknown()), /more than 128 levels/],
])("%s is refused by name (%#)", async (text, schema, message) => {
  const refusal = { status: 400, field: "it", message: expect.stringMatching(message) };
  expect(await readings(schema, text)).toEqual(Array(4).fill(refusal));
});

test("no name changes a prototype", async () => {
  const text = "it[__proto__][polluted]=1&it[constructor][prototype][polluted]=1";
  for (const { value } of await readings(z.record(z.string(), z.unknown()), text))
    expect([Object.getPrototypeOf(value), value.polluted]).toEqual([Object.prototype, undefined]);
  expect({}).not.toHaveProperty("polluted");
});

test("a name that is declared with brackets wins", async () => {
  const Fields = z.object({ page: z.int(), "page[size]": z.int(), "ids[]": z.array(z.int()) });
  const inputs = Object.fromEntries(Object.entries(Fields.shape).map(([key, field]) => [key, query(field)]));
  await using server = await served(endpoint.post("/it").in({ ...inputs, body: form(Fields) }), () => ok());
  const text = "page=1&page[size]=2&ids[]=3&ids[]=4";
  await server.post(`/it?${text}`, typed(FORM, text));
  const fields = { page: 1, "page[size]": 2, "ids[]": [3, 4] };
  expect(server.inputs).toEqual([{ ...fields, body: fields }]);
});

test("qs reads what a deepObject form writes, with a list of any length", async () => {
  const value = { ...order, ids: Array.from({ length: 15 }, (_, index) => index) };
  await using server = await echo(form(Order, DEEP));
  const { text } = await server.post("/echo", typed(FORM, qs.stringify(value)));
  expect(qs.parse(text)).toEqual(qs.parse(qs.stringify(value)));
  expect(decodeURIComponent(text)).toContain("&items[0][price]=5&");
});

const Payment = z.discriminatedUnion("kind", [
  z.object({ kind: z.literal("card"), number: z.string(), detail: z.object({ month: z.int() }) }),
  z.object({ kind: z.literal("bank"), number: z.int(), detail: z.string(), tags: Tags }),
]);
const Untagged = z.union([z.object({ id: z.int() }), z.object({ mail: z.email(), tags: Tags })]);

describe.each([
  ["a form", (schema) => form(schema)],
  ["a deepObject form", (schema) => form(schema, DEEP)],
  ["a multipart body", (schema) => multipart(schema)],
  ["a deepObject query", (schema) => query(schema, DEEP)],
])("a union as %s", (_, partOf) => {
  test.each<[any, unknown]>([
    [Payment, { kind: "card", number: "0042", detail: { month: 3 } }],
    [Payment, { kind: "bank", number: 42, detail: '{"month":3}', tags: ["a"] }],
    [Payment, { kind: "bank", number: 42, detail: "{not JSON", tags: [] }],
    [Untagged, { id: 1 }],
    [Untagged, { mail: "a@example.com", tags: ["a", "b"] }],
  ])("carries each variant (%#)", async (schema, value) => {
    await using server = await served(endpoint.post("/it").in({ value: partOf(schema) }), () => ok());
    await server.call({ value });
    expect(server.inputs).toEqual([{ value }]);
  });
});

test("a multipart field may be a file, files, an object or text", async () => {
  const image = z.union([z.file(), z.array(z.file()), z.object({ id: z.int() }), z.string()]);
  await using server = await echo(multipart(z.object({ image })));
  const photo = new File(["1"], "a.png", { type: "image/png" });
  const back = async (sent) => (await server.call({ value: { image: sent } })).value.image;
  expect(await describeFile(await back(photo))).toEqual(await describeFile(photo));
  expect(await back([photo, photo])).toEqual([expect.any(File), expect.any(File)]);
  for (const sent of [{ id: 1 }, "auto", '{"id":1}', '"quoted"', "12", ""])
    expect(await back(sent)).toEqual(sent);
});

test.each<[string, unknown]>([
  ["auto", "auto"],
  ['"auto"', "auto"],
  ["12", "12"],
  ['{"id":1}', { id: 1 }],
])("a form's field that is an object or text reads %s", async (sent, it) => {
  const schema = z.object({ it: z.union([z.object({ id: z.int() }), z.string()]) });
  await using server = await echo(form(schema));
  await server.post("/echo", typed(FORM, `it=${sent}`));
  expect(server.inputs).toEqual([{ value: { it } }]);
});

test.each<[string, any, unknown]>([
  ["a list of one item, beside a scalar", query(z.union([z.int(), z.array(z.int())])), [1]],
  ["the same in a header", header(z.union([z.int(), z.array(z.int())])), [1]],
  ["an empty item", query(z.array(z.object({ n: z.int().optional() })), DEEP), [{}]],
  ["a key with a bracket", query(z.record(z.string(), z.int()), DEEP), { "a]": 1 }],
  ["a field's key with a bracket", form(z.record(z.string(), Tags), DEEP), { "a[0]": ["x"] }],
])("the client refuses %s, which would arrive as another value", async (_, part, value) => {
  await using server = await served(endpoint.post("/it").in({ value: part }), () => ok());
  await expect(server.call({ value })).rejects.toMatchObject({ kind: "input" });
});

test.each([query(Items), query(Items, { explode: false }), header(Items)])(
  "a list of objects with no brackets is a fault that names the cure (%#)",
  (part) => {
    expect(verify(endpoint.get("/it").in({ part }))).toMatchObject([
      { code: "NO_WIRE_FORM", message: expect.stringContaining('"deepObject"') },
    ]);
  },
);
