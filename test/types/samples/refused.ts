// Each line that ends in a comment must not compile, and its error must contain the comment's text.
import { attributeKey, auth, endpoint, fail, header, json, ok, query } from "tapir-ts";
import { createClient } from "tapir-ts/client";
import { guard, handle, implement, toFastify } from "tapir-ts/server";
import * as z from "zod";
import { api, book, secured } from "./api.js";

const { get, add, list } = api;
const got = () => ok(book);
const signedIn = guard(secured, ({ token }) => ok(token));
const keyed = secured.securityIn({ key: auth.apiKey(header(z.string())) }).get("/");
const client = createClient(api, { baseUrl: "http://localhost" });

handle(get, () => fail(500, { message: "a" })); // doesn't declare the status 500: add it with .errorOut()
handle(get, () => ok(201, book)); // doesn't declare the status 201: add it with .out()
handle(get, async () => ok({ ...book, id: "1" })); // at: "value.id"; given: string; expected: number
handle(get, () => fail(404, { text: "a" })); // message
handle(get, () => ok()); // undefined
handle(get, () => book); // not assignable
handle(list, () => ok({ books: [] })); // total
handle(get, ({ title }) => ok({ ...book, title })); // 'title' does not exist on type '{ id: number; }'
handle(get, got, { recover: () => fail(409) }); // 409
handle(endpoint.get("/").out(200).out(202, json(z.int())), () => ok(1)); // not assignable

implement({ get, list }, { get: got }); // the handler list is missing
implement({ get }, { get: got, put: got }); // 'put' does not exist
implement({ list }, { list: handle(get, got) }); // not assignable

handle(add, got); // this endpoint is secured: serve it with guard()
implement({ add }, { add: got }); // this endpoint is secured: serve it with guard()
signedIn.handle(keyed, () => ok()); // other credentials than the guard's base
guard(secured, () => fail(403)); // 403

get.in({ id: query(z.int()) }); // this key is already used by the endpoint
list.in({ limit: header(z.int()) }); // this key is already used by the endpoint
secured.securityIn({ token: auth.basic() }); // this key is already used by the endpoint
endpoint.prefix("/{id}").get("/{id}"); // a path parameter's name is already used by the endpoint
endpoint.get("/{id}", { key: z.int() }); // the path has no parameter of this name
get.post("/other"); // this endpoint already has a method and a path
endpoint.in({ limit: z.int() }); // Property 'in' is missing
endpoint.in({ token: auth.bearer() }); // "security"
endpoint.out(query(z.int())); // "query"
endpoint.out("2XX", json(z.int())); // not assignable to parameter of type 'number'
endpoint.out(200, json(z.int()), { examples: { one: "1" } }); // Type 'string' is not assignable to type 'number'
endpoint.errorOut("3XX"); // "3XX"
endpoint.attribute(attributeKey<number>("n"), "one"); // not assignable to parameter of type 'number'

void client.get(); // Expected 1-2 arguments
void client.get({ id: "1" }); // Type 'string' is not assignable to type 'number'
void client.list({ limt: 1 }); // limt
void client.get({ id: 1 }).then((result) => result.value); // 'value' does not exist
void client.get({ id: 1 }).then((result) => result.status === 500); // no overlap
createClient(api, { baseUrl: "", security: { tokn: "a" } }); // tokn
endpoint.out(z.int()); // No overload matches this call
endpoint.in(json(z.int())); // not assignable to type 'InputParts'
endpoint.errorOut(json(z.int())); // parameter of type 'number | StatusRange'
handle(endpoint.post("/").out(201), () => ok(201)); // WrongType<{ at: "value"; given: number; expected: undefined
toFastify({ get }); // type 'Endpoints'
