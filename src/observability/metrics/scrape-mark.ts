import { attributeKey } from "../../endpoint/attribute.js";
import type { AnyEndpoint } from "../../endpoint/endpoint.js";

/** Marks an endpoint that serves metrics. As an attribute, it survives a guard and a host's prefix. */
export const SCRAPE = attributeKey<true>("tapir.scrape");

export const isScrape = (endpoint: AnyEndpoint | undefined): boolean => endpoint?.attribute(SCRAPE) === true;
