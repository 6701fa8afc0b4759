export { rawRequest } from "./raw-request.js";
export { type TestClientOptions, testClient } from "./test-client.js";
