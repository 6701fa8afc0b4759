const escapeHtml = (text: string) => text.replace(/[&<>"']/g, (char) => `&#${char.charCodeAt(0)};`);

/**
 * The page for a request's URL. Its links are relative, since a proxy may add a prefix that the server never
 * sees. Without a last slash, they have to repeat the last segment.
 */
export function pageFor(url: string, title: string): string {
  const last = url.replace(/\?.*/s, "").split("/").at(-1);
  const folder = last ? `./${escapeHtml(last)}` : ".";
  return `<!doctype html>
<html lang="en">
  <head>
    <meta charset="utf-8">
    <meta name="viewport" content="width=device-width, initial-scale=1">
    <title>${escapeHtml(title)}</title>
    <link rel="icon" href="data:,">
    <link rel="stylesheet" href="${folder}/swagger-ui.css">
  </head>
  <body>
    <div id="swagger-ui"></div>
    <script src="${folder}/swagger-ui-bundle.js"></script>
    <script src="${folder}/initializer.js"></script>
  </body>
</html>
`;
}

/** A file of its own, so that a Content-Security-Policy need not allow inline scripts. */
export const INITIALIZER = `{
  const beside = (name) => new URL(name, document.currentScript.src).href;
  const url = beside("openapi.json");
  // A relative server is shown as the address that it stands for.
  const absolute = (server) => (server.url.startsWith(".") ? { ...server, url: new URL(server.url, url).href.replace(/\\/$/, "") } : server);
  // Swagger UI takes a bound for its example, and would show -9007199254740991 for every integer.
  const unbounded = (key, value) => (["minimum", "maximum"].includes(key) && Math.abs(value) === Number.MAX_SAFE_INTEGER ? undefined : value);
  const shown = (spec) => JSON.parse(JSON.stringify({ ...spec, servers: spec.servers?.map(absolute) }, unbounded));
  const updateJsonSpec = (update) => (spec) => update(shown(spec));
  window.ui = SwaggerUIBundle({
    url,
    dom_id: "#swagger-ui",
    deepLinking: true,
    validatorUrl: null,
    oauth2RedirectUrl: beside("oauth2-redirect.html"),
    plugins: [() => ({ statePlugins: { spec: { wrapActions: { updateJsonSpec } } } })],
  });
  window.ui.initOAuth({ usePkceWithAuthorizationCodeGrant: true });
}
`;
