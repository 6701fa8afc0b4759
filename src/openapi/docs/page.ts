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
