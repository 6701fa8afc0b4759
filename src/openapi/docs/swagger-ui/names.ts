/** The files of Swagger UI that are served, with their media types. */
export const SWAGGER_UI_FILES = {
  "swagger-ui-bundle.js": "text/javascript",
  "swagger-ui.css": "text/css",
  "oauth2-redirect.html": "text/html",
  "oauth2-redirect.js": "text/javascript",
};

/** Gives the text of one of those files. */
export type LoadFile = (name: string) => Promise<string>;
