// Node takes longer to load the importer's 150 modules than to import a small document, so they become one.
// Only the command uses the importer, and only through its index. Other packages stay outside.
import { mkdirSync, rmSync, writeFileSync } from "node:fs";
import { buildSync } from "esbuild";

const FOLDER = "dist/openapi/import";

const { outputFiles } = buildSync({
  entryPoints: [`${FOLDER}/index.js`],
  bundle: true,
  format: "esm",
  platform: "node",
  packages: "external",
  write: false,
});
rmSync(FOLDER, { recursive: true });
mkdirSync(FOLDER);
writeFileSync(`${FOLDER}/index.js`, outputFiles[0].contents);
