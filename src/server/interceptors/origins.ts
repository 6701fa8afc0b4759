import { TapirError } from "../../endpoint/error.js";

/** `"*"` for any origin, a list of origins and patterns that must match whole, or a test of your own. */
export type Origins = "*" | readonly (string | RegExp)[] | OriginTest;

type OriginTest = (origin: string) => boolean | Promise<boolean>;

const invalid = (message: string) => new TapirError("INVALID_OPTION", `cors() ${message}`);

/** The test of an origin, or undefined if any will do. */
export function compileOrigins(origins: Origins, credentials: boolean): OriginTest | undefined {
  if (typeof origins === "function") return origins;
  if (origins !== "*" && !Array.isArray(origins))
    throw invalid('needs origins: a list such as ["https://app.example.com"], a function, or "*".');
  const list: readonly (string | RegExp)[] = origins === "*" ? [origins] : origins;
  const patterns = list.filter((each) => each instanceof RegExp).map(whole);
  const names = new Set(list.filter((each): each is string => !(each instanceof RegExp)).map(checkOrigin));
  const allows = (origin: string) => names.has(origin) || patterns.some((pattern) => pattern.test(origin));
  // Any page can have the origin "null", in a sandboxed frame.
  if (credentials && ["*", "null", "https://any-site.invalid", "http://any-site.invalid"].some(allows))
    throw invalid(
      "can't allow any origin with credentials: every site could act as your users. List the origins.",
    );
  return names.has("*") ? undefined : allows;
}

/** Or `/example\.com/` would also let in https://example.com.attacker.test. */
const whole = ({ source, flags }: RegExp) => new RegExp(`^(?:${source})$`, flags.replace(/[gmy]/g, ""));

/** An origin is compared as text, so one that a browser would spell otherwise could never match. */
function checkOrigin(origin: string): string {
  if (origin === "*" || origin === "null") return origin;
  const url = URL.canParse(origin) ? new URL(origin) : undefined;
  if (!url?.host || origin.includes("*"))
    throw invalid(`has "${origin}" for an origin. Write one such as "https://app.example.com", or a RegExp.`);
  const spelling = `${url.protocol}//${url.host}`;
  if (origin !== spelling)
    throw invalid(`has "${origin}" for an origin. A browser sends it as "${spelling}".`);
  return origin;
}
