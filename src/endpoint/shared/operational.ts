import { attributeKey } from "../attribute.js";
import type { AnyEndpoint } from "../endpoint.js";

/**
 * Marks an endpoint that is for the platform and not for callers: `/metrics` and the health checks. It is
 * not counted, traced or logged, and gets no `prefix` under `serve`. As an attribute, it survives a guard.
 */
export const OPERATIONAL = attributeKey<true>("tapir.operational");

export const isOperational = (endpoint: AnyEndpoint | undefined): boolean =>
  endpoint?.attribute(OPERATIONAL) === true;
