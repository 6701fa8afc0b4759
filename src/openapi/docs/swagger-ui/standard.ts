import type { LoadFile } from "./names.js";

/** What `#swagger-ui` means elsewhere. A Worker's size is limited, so it doesn't carry Swagger UI's 2 MB. */
export const loadSwaggerUi: LoadFile | undefined = undefined;
