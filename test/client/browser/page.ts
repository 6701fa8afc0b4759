import { createClient, unwrap } from "tapir-ts/client";
import { api, moved } from "./api.js";

const options = { baseUrl: "/", security: { token: "secret", key: "secret" } };

Object.assign(globalThis, {
  client: createClient(api, options),
  signed: createClient(moved.signed, options),
  keyed: createClient(moved.keyed, options),
  unwrap,
  failureOf: (call) =>
    call.then(
      () => "The call did not fail",
      ({ kind, message }) => `${kind}: ${message}`,
    ),
});
