import { mkdtempSync, readFileSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { freePort } from "../support/free-ports.js";
import { findProgram } from "../support/programs.js";
import { root } from "../support/run.js";
import { startService } from "../support/service.js";
import { dial } from "./wire.js";

export const nginxPath = findProgram("nginx");

/** The manual's own configuration, with its addresses moved to loopback and a shorter `fail_timeout`. */
function configOf(port, upstreams) {
  const manual = readFileSync(join(root, "docs/deployment.md"), "utf8");
  const ports = [...upstreams];
  const site = /```nginx\n(.*?)```/s
    .exec(manual)![1]!
    .replace(/server [\d.]+:8080/g, () => `server 127.0.0.1:${ports.shift()}`)
    .replaceAll("fail_timeout=10s", "fail_timeout=4s")
    .replace("listen 80;", `listen 127.0.0.1:${port};`);
  const folders = ["client_body", "proxy", "fastcgi", "uwsgi", "scgi"].map(
    (name) => `${name}_temp_path ${name};`,
  );
  return `daemon off; master_process off; pid nginx.pid; events {}
    http { access_log off; ${folders.join(" ")} ${site} }`;
}

/** nginx before two ports of this machine, in one process and a folder of its own. */
export async function startNginx(upstreams) {
  const [folder, port] = [mkdtempSync(join(tmpdir(), "tapir-nginx-")), await freePort()];
  writeFileSync(join(folder, "nginx.conf"), configOf(port, upstreams));
  const stop = await startService(nginxPath, ["-p", folder, "-c", "nginx.conf", "-e", "stderr"], {
    folder,
    ready: async () => (await dial(port)).socket.destroy(),
  });
  return { url: `http://127.0.0.1:${port}`, [Symbol.asyncDispose]: stop };
}
