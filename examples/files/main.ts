import { randomUUID } from "node:crypto";
import { openAsBlob } from "node:fs";
import { mkdtemp, rm, writeFile } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fail, ok } from "tapir-ts";
import { guard, serve } from "tapir-ts/server";
import { api, member } from "./api.js";

const folder = await mkdtemp(join(tmpdir(), "files-"));
const catalog = new Map<string, { owner: string; name: string; type: string }>();
const members = new Map([
  ["ada-secret", "Ada"],
  ["bob-secret", "Bob"],
]);

// The guard runs before the body is read, so a stranger can't make the server store anything.
const signedIn = guard(member, ({ token }) => {
  const name = members.get(token);
  return name ? ok(name) : fail(401, { message: "unknown token" });
});

const files = signedIn.implement(api, {
  async upload({ form: { file } }, { principal }) {
    // An upload lasts only as long as its request. The copy gets a name of ours, never the sender's.
    const id = randomUUID();
    await writeFile(join(folder, id), file.stream());
    catalog.set(id, { owner: principal, name: file.name, type: file.type });
    return ok({ id, size: file.size });
  },

  async download({ id }, { principal }) {
    const entry = catalog.get(id);
    if (entry?.owner !== principal) return fail(404, { message: "no such file" });
    return ok(new File([(await openAsBlob(join(folder, id))) as Blob], entry.name, { type: entry.type }));
  },
});

const { url } = await serve({
  endpoints: files,
  port: Number(process.env.PORT ?? 8080),
  onClosed: () => rm(folder, { recursive: true }),
});
console.log(`Try: curl ${url}/files -H "Authorization: Bearer ada-secret" -F file=@README.md`);
