import * as host from "tapir-ts/fetch";
import { endpointsFor } from "./tapir-endpoints.mjs";

export const handler = host.toFetchHandler(await endpointsFor(host, {}), { logger: false });
