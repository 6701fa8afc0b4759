export { checkContract } from "./contract/check.js";
export type { ContractOptions } from "./contract/options.js";
export { type Breach, ContractError, type ContractSummary } from "./contract/report.js";
export { type MockOptions, mockEndpoints } from "./mock/endpoints.js";
export { rawRequest } from "./raw-request.js";
export { type TestClientOptions, testClient } from "./test-client.js";
