import { readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { parse } from "yaml";
import { diffOpenApi } from "../../../src/openapi/diff/index.js";
import { findData } from "../../support/programs.js";

const path = findData("openapi/petstore.yaml");
const petstore = path && parse(readFileSync(path, "utf8"));

function summary(after) {
  return diffOpenApi(petstore, after).map(
    ({ breaking, operation, message }) => `${breaking ? "! " : ""}${operation}: ${message}`,
  );
}

describe.skipIf(!path)("the petstore", () => {
  test.for([
    ["nothing", "", ""],
    ["a component", /(?<=schemas\/|")Pet(?=")/g, "Animal"],
    ["a capture", /(?<=\{|"name":")petId/g, "id"],
    ["a security scheme", /petstore_auth/g, "oauth"],
    ["a header", /X-Rate-Limit/g, "x-rate-limit"],
    ["a media type", /application\/json/g, "Application/JSON"],
    ["the version of OpenAPI", /"3\.0\.\d"/, '"3.1.0"'],
  ] as const)("is the same after renaming %s", ([, from, to]) => {
    expect(summary(JSON.parse(JSON.stringify(petstore).replace(from, to)))).toEqual([]);
  });

  test.for<[string, (paths, schemas) => unknown, string[]]>([
    [
      "a removed operation",
      (paths) => delete paths["/pet/{petId}"].delete,
      ["! DELETE /pet/{petId}: the operation was removed"],
    ],
    ["a new operation", (paths) => (paths["/ping"] = { get: {} }), ["GET /ping: the operation was added"]],
    [
      "a removed success",
      (paths) => delete paths["/user/logout"].get.responses[200],
      ["! GET /user/logout: the 200 response was removed"],
    ],
    [
      "a removed media type",
      (paths) => delete paths["/pet"].put.requestBody.content["application/xml"],
      ["! PUT /pet: the request body is no longer available as application/xml"],
    ],
    [
      "a parameter made required",
      (paths) => (paths["/pet/findByTags"].get.parameters[0].required = true),
      ["! GET /pet/findByTags: the query parameter tags is now required"],
    ],
    [
      "a body made required",
      (paths) => (paths["/store/order"].post.requestBody.required = true),
      ["! POST /store/order: the request body is now required"],
    ],
    [
      "a value removed from a parameter",
      (paths) => paths["/pet/findByStatus"].get.parameters[0].schema.enum.pop(),
      ['! GET /pet/findByStatus: the query parameter status no longer allows "sold"'],
    ],
    [
      "a value added to a component that goes both ways",
      (_, { Order }) => Order.properties.status.enum.push("lost"),
      [
        'POST /store/order: status in the request body now allows "lost"',
        '! POST /store/order: status in the 200 response now allows "lost"',
        '! GET /store/order/{orderId}: status in the 200 response now allows "lost"',
      ],
    ],
    [
      "a bound on a component that goes both ways",
      (_, { Order }) => (Order.properties.quantity.minimum = 1),
      [
        "! POST /store/order: quantity in the request body now has the minimum 1",
        "POST /store/order: quantity in the 200 response now has the minimum 1",
        "GET /store/order/{orderId}: quantity in the 200 response now has the minimum 1",
      ],
    ],
    [
      "a nullable field",
      (_, { ApiResponse }) => (ApiResponse.properties.message.nullable = true),
      ["! POST /pet/{petId}/uploadImage: message in the 200 response now allows null"],
    ],
    [
      "a new response field",
      (_, { ApiResponse }) => (ApiResponse.properties.url = { type: "string" }),
      ["POST /pet/{petId}/uploadImage: url in the 200 response was added"],
    ],
    [
      "a new scope",
      (paths) => paths["/pet"].put.security[0].petstore_auth.push("admin"),
      [
        "! PUT /pet: the credentials needed changed from an OAuth 2 token (scopes write:pets, read:pets) to an OAuth 2 token (scopes write:pets, read:pets, admin)",
      ],
    ],
  ])("with %s", ([, edit, expected]) => {
    const after = structuredClone(petstore);
    edit(after.paths, after.components.schemas);
    expect(summary(after)).toEqual(expected);
  });

  test("security for the whole document reaches the operations that have none of their own", () => {
    const changes = diffOpenApi(petstore, { ...petstore, security: [{ api_key: [] }] });
    expect(changes.map(({ breaking }) => breaking)).toEqual(Array(10).fill(true));
  });

  test("a change in a nested component says how each operation reaches it", () => {
    const after = structuredClone(petstore);
    after.components.schemas.Tag.properties.id = { type: "string" };
    expect(summary(after)).toContain(
      "! GET /pet/findByTags: [].tags[].id in the 200 response changed its type from integer to string",
    );
  });
});
