import { Pipeline } from "../../pipeline/pipeline.js";
import type { Setup } from "../../pipeline/setup.js";
import type { ExpressRequest } from "./handler-host.js";

/** An Express app, as far as it says where it is mounted. */
export interface ExpressApp {
  path(): string;
}

interface Mount {
  /** The mount's path as a template, where Express has told it. */
  readonly template: () => string;
  mounted?: { readonly template: string; readonly pipeline: Pipeline };
}

/**
 * The places where one handler is mounted, each with its pipeline. Metrics are labelled by a mount's
 * template, and never by `request.baseUrl`, through which requests could create series.
 */
export class Mounts {
  readonly #setup: Setup;
  readonly #prefix: string;
  readonly #unknown: Mount = { template: () => "" };
  readonly #known: Mount[] = [];

  constructor(setup: Setup, prefix: string) {
    this.#setup = setup;
    this.#prefix = prefix;
    // By then `app.use` has run, and the counters can be created at zero under their whole paths.
    queueMicrotask(() => this.#known.length > 0 || this.#open(this.#unknown));
  }

  add(parent: ExpressApp, path: unknown): void {
    const mount = { template: () => templateOf(parent.path(), path) };
    this.#known.push(mount);
    queueMicrotask(() => this.#open(mount));
  }

  /** The pipeline for a request, and the URL under which that knows it. */
  locate({ baseUrl = "", url = "/" }: ExpressRequest): { pipeline: Pipeline; url: string } {
    const { template, pipeline } = this.#open(this.#mountAt(baseUrl));
    if (!baseUrl && !template) return { pipeline, url };
    // A Router doesn't tell its path, so there the prefix may name it.
    const base = template || (isWithin(this.#prefix, baseUrl) ? baseUrl : "");
    return { pipeline, url: base + url.replace(/^https?:\/\/[^/?#]*/i, "") };
  }

  #mountAt(baseUrl: string): Mount {
    if (this.#known.length < 2) return this.#known[0] ?? this.#unknown;
    const base = baseUrl.toLowerCase();
    const found = this.#known.find((mount) => this.#open(mount).template.toLowerCase() === base);
    return found ?? (this.#known[0] as Mount);
  }

  #open(mount: Mount): NonNullable<Mount["mounted"]> {
    if (mount.mounted) return mount.mounted;
    const template = mount.template();
    const prefix = isWithin(this.#prefix, template) ? this.#prefix : template + this.#prefix;
    return (mount.mounted = { template, pipeline: new Pipeline(this.#setup, prefix) });
  }
}

const isWithin = (path: string, base: string) => `${path}/`.startsWith(`${base}/`);

/** A list of paths, a wildcard or a regular expression has no template, and so adds nothing to the labels. */
function templateOf(parent: string, path: unknown): string {
  const whole = typeof path === "string" ? `${parent}/${path}`.replace(/\/+/g, "/").replace(/\/$/, "") : "";
  return /^(\/(:\w+|[\w~-][\w.~-]*))*$/.test(whole) ? whole.replace(/:(\w+)/g, "{$1}") : "";
}
