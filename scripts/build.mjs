// Builds dist/ from nothing, so that a file removed from src/ is never published.
import { spawnSync } from "node:child_process";
import { chmodSync, rmSync } from "node:fs";
import { manifest, root } from "./project.mjs";

function runNode(script, ...args) {
  const { status } = spawnSync(process.execPath, [script, ...args], { stdio: "inherit" });
  if (status !== 0) process.exit(status ?? 1);
}

process.chdir(root);
rmSync("dist", { recursive: true, force: true });
// By its path: two installed versions of TypeScript claim the name `tsc`.
runNode("node_modules/typescript/bin/tsc", "-p", "tsconfig.build.json");
runNode("scripts/embed-swagger-ui.mjs");
runNode("scripts/bundle-importer.mjs");
for (const command of Object.values(manifest.bin)) chmodSync(command, 0o755);
