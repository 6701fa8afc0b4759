/** Starts Swagger UI. It is a file of its own, so that a Content-Security-Policy need not allow inline scripts. */
export const INITIALIZER = `{
  const beside = (name) => new URL(name, document.currentScript.src).href;
  const url = beside("openapi.json");
  // A relative server is shown as the address that it stands for.
  const absolute = (server) => (server.url.startsWith(".") ? { ...server, url: new URL(server.url, url).href.replace(/\\/$/, "") } : server);
  // Swagger UI takes a bound for its example, and would show -9007199254740991 for every integer.
  const unbounded = (key, value) => (["minimum", "maximum"].includes(key) && Math.abs(value) === Number.MAX_SAFE_INTEGER ? undefined : value);
  // It knows only the HTTP schemes Basic and Bearer. Any other is shown as a key, and gets its name when it is given.
  const asKey = (scheme) => {
    if (scheme.type !== "http" || /^(basic|bearer)$/i.test(scheme.scheme)) return scheme;
    const prefix = scheme.scheme.replace(/^./, (first) => first.toUpperCase()) + " ";
    const description = [scheme.description, "Give the token alone. It is sent after " + prefix.trim() + "."].join("\\n\\n");
    return { type: "apiKey", in: "header", name: "Authorization", description, "x-prefix": prefix };
  };
  const prefixed = (given) => {
    const prefix = given.schema?.get?.("x-prefix");
    return prefix && given.value && !given.value.startsWith(prefix) ? { ...given, value: prefix + given.value } : given;
  };
  const each = (record, change) => Object.fromEntries(Object.entries(record).map(([name, value]) => [name, change(value)]));
  const shown = (spec) => {
    const components = { ...spec.components, securitySchemes: spec.components?.securitySchemes && each(spec.components.securitySchemes, asKey) };
    return JSON.parse(JSON.stringify({ ...spec, servers: spec.servers?.map(absolute), components }, unbounded));
  };
  const updateJsonSpec = (update) => (spec) => update(shown(spec));
  const authorize = (save) => (credentials) => save(each(credentials, prefixed));
  window.ui = SwaggerUIBundle({
    url,
    dom_id: "#swagger-ui",
    deepLinking: true,
    validatorUrl: null,
    oauth2RedirectUrl: beside("oauth2-redirect.html"),
    plugins: [() => ({ statePlugins: { spec: { wrapActions: { updateJsonSpec } }, auth: { wrapActions: { authorize } } } })],
  });
  window.ui.initOAuth({ usePkceWithAuthorizationCodeGrant: true });
}
`;
