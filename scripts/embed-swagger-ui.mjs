// swagger-ui-dist depends on a package that reports each install, so users get a copy of its files and not the package.
// The copy is a module, which a bundler takes along. Usage: embed-swagger-ui.mjs [the folder of the compiled source]
import { copyFileSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { dirname, join, resolve } from "node:path";
import { pathToFileURL } from "node:url";

const LICENSES = ["LICENSE", "NOTICE", "swagger-ui-bundle.js.LICENSE.txt"];
const CREDIT = "/*! Swagger UI, by SmartBear Software, under the Apache License 2.0. */";

const from = dirname(createRequire(import.meta.url).resolve("swagger-ui-dist/package.json"));
const to = resolve(process.argv[2] ?? "dist", "openapi/docs/swagger-ui");
const module = join(to, "texts.js");

const { TEXTS } = await import(pathToFileURL(module).href);
writeFileSync(module, `${CREDIT}\nexport const TEXTS = ${JSON.stringify(TEXTS)};\n`);
for (const file of LICENSES) copyFileSync(join(from, file), join(to, file));
