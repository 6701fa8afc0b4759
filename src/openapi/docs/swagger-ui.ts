import { existsSync } from "node:fs";
import { TapirError } from "../../endpoint/error.js";

/** The files of Swagger UI that are served, with their media types. */
export const SWAGGER_UI_FILES = {
  "swagger-ui-bundle.js": "text/javascript",
  "swagger-ui.css": "text/css",
  "oauth2-redirect.html": "text/html",
  "oauth2-redirect.js": "text/javascript",
};

/** The build copies the files next to this module. The source tree has them as a development dependency. */
const FOLDERS = ["./swagger-ui/", "../../../node_modules/swagger-ui-dist/"];

export function findSwaggerUi(): URL {
  // A bundle in CommonJS has no `import.meta.url`.
  const folders = import.meta.url ? FOLDERS.map((folder) => new URL(folder, import.meta.url)) : [];
  const found = folders.find((folder) => existsSync(new URL("swagger-ui-bundle.js", folder)));
  if (found) return found;
  throw new TapirError(
    "INVALID_OPTION",
    "docsEndpoints() can't find Swagger UI's files. If the server is bundled, mark tapir-ts as external.",
  );
}
