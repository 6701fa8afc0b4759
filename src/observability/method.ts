const KNOWN = new Set("GET HEAD POST PUT PATCH DELETE OPTIONS CONNECT TRACE QUERY".split(" "));

/** The method as a label, of which a caller can't invent new ones. */
export const methodOf = ({ method }: { readonly method: string }): string =>
  method === "GET" || KNOWN.has(method) ? method : "_OTHER";
