import { readFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";

export const root = fileURLToPath(new URL("..", import.meta.url));

export const manifest = JSON.parse(readFileSync(join(root, "package.json"), "utf8"));

/** Each name that users import, with its files in the package. */
export const entryPoints = Object.entries(manifest.exports)
  .filter(([, files]) => files.types)
  .map(([path, files]) => ({ name: manifest.name + path.slice(1), types: files.types, code: files.default }));
