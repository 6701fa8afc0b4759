import { type Awaitable, after, recovering } from "../../codec/awaitable.js";
import type { Codecs } from "../../codec/codecs.js";
import { Mismatch } from "../../codec/mismatch.js";
import { bodyOf, type Method, offersOf, socketOf } from "../../endpoint/definition.js";
import type { AnyEndpoint } from "../../endpoint/endpoint.js";
import type { ClientRequest } from "../../endpoint/shared/client-interceptor.js";
import type { Outgoing } from "../../endpoint/wire/message.js";
import { slotsWriter } from "../../endpoint/wire/slots.js";
import { badInput } from "../error.js";
import { layFetchOptions } from "../options/fetch-options.js";
import type { CallOptions } from "../options/options.js";
import type { Settings } from "../options/settings.js";
import { acceptOf, indexOfType } from "../response/media-types.js";
import type { Lifetime } from "../sending/lifetime.js";
import { ExactBlob } from "./exact-blob.js";
import { layHeader, layHeaders } from "./headers.js";
import { abandon, isLazy, upload } from "./upload.js";
import { urlBuilder } from "./url.js";

/** From a call's input to its request. Throws a `MessageMismatch` for an input that doesn't fit. */
export function requestWriter(
  endpoint: AnyEndpoint,
  settings: Settings,
  codecs: Codecs,
): (input: unknown, options: CallOptions, lifetime: Lifetime) => Awaitable<ClientRequest> {
  const { definition } = endpoint;
  const write = partsWriter(endpoint, settings, codecs);
  const urlOf = urlBuilder(settings.baseUrl, definition);
  const headersOf = headersBuilder(endpoint, settings);
  const mediaTypes = bodyOf(definition.inputs)?.formats.map(({ mediaType }) => mediaType) ?? [];
  const upgrade = socketOf(definition) !== undefined;

  return (input, options, lifetime) => {
    const message: Outgoing = { headers: {}, body: undefined };
    const { contentType } = options;
    const fetchOptions = checked(endpoint, () =>
      layFetchOptions(settings.fetchOptions, options.fetchOptions),
    );
    if (contentType) {
      const index = checked(endpoint, () => indexOfType(contentType, mediaTypes, "contentType"));
      message.format = index;
    }
    return after(write(input, options, message), () => ({
      endpoint,
      // `createClient` has seen to it.
      method: definition.method as Method,
      url: urlOf(message),
      body: bodyToSend(message, lifetime),
      headers: headersOf(message, options),
      signal: lifetime.signal,
      attempt: 1,
      upgrade,
      credentials: settings.credentials,
      fetchOptions,
    }));
  };
}

function bodyToSend({ body }: Outgoing, lifetime: Lifetime): ClientRequest["body"] {
  if (isLazy(body)) return upload(body, lifetime);
  // Only a response can have an upgrade for its body.
  return body instanceof Blob ? new ExactBlob([body]) : (body as ClientRequest["body"]);
}

function partsWriter(endpoint: AnyEndpoint, settings: Settings, codecs: Codecs) {
  const writeSecurity = securityWriter(endpoint, settings, codecs);
  const writeInputs = slotsWriter(endpoint.definition.inputs, codecs);
  return (input: unknown, options: CallOptions, message: Outgoing) =>
    recovering(
      () => after(writeSecurity?.(options, message), () => writeInputs(input, message)),
      (error) => {
        if (isLazy(message.body)) abandon(message.body);
        throw error;
      },
    );
}

function securityWriter(endpoint: AnyEndpoint, settings: Settings, codecs: Codecs) {
  const { security } = endpoint.definition;
  if (security.length === 0) return undefined;
  const write = slotsWriter(security, codecs);
  const ask = (given: CallOptions["security"]) => (typeof given === "function" ? given(endpoint) : given);
  return (options: CallOptions, message: Outgoing) =>
    after(ask(options.security), (own) => {
      // The client's function may be costly, or be making this very call to renew its token.
      if (own && security.every(({ key }) => key in own)) return write(own, message);
      return after(ask(settings.security), (usual) => write({ ...usual, ...own }, message));
    });
}

function headersBuilder(endpoint: AnyEndpoint, settings: Settings) {
  const offers = offersOf(endpoint.definition);
  const usual = { ...(offers[0] && { accept: acceptOf(offers, offers[0]) }), ...settings.headers };
  return ({ headers: written }: Outgoing, { accept, headers: given }: CallOptions) => {
    // Not a spread, whose copy is slow to take more keys.
    const headers: Record<string, string> = Object.assign({}, usual);
    for (const name in written) layHeader(headers, name, written[name] as string);
    if (accept) checked(endpoint, () => layHeaders(headers, { accept: acceptOf(offers, accept) }));
    if (given) checked(endpoint, () => layHeaders(headers, given));
    return headers;
  };
}

/** Runs a check of a call's options, which are in no part of the message. */
function checked<T>(endpoint: AnyEndpoint, check: () => T): T {
  try {
    return check();
  } catch (error) {
    throw error instanceof Mismatch ? badInput(endpoint, error.message) : error;
  }
}
