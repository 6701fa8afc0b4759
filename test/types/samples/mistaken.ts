// The usual mistakes, on an API of a real size. Each error must be short and contain the comment's text.
import { auth, endpoint, fail, header, json, ok, query } from "tapir-ts";
import { guard, handle, implement, middleware } from "tapir-ts/server";
import * as z from "zod";

const Profile = z.object({ username: z.string(), bio: z.string().nullable(), following: z.boolean() });
const Article = z.object({
  slug: z.string(),
  title: z.string(),
  description: z.string(),
  body: z.string(),
  tagList: z.array(z.string()),
  createdAt: z.date(),
  updatedAt: z.date(),
  favorited: z.boolean(),
  favoritesCount: z.int(),
  author: Profile,
});
const Errors = z.object({ errors: z.object({ body: z.array(z.string()) }) });
const Event = z.discriminatedUnion("kind", [
  z.object({ kind: z.literal("edited"), at: z.date() }),
  z.object({ kind: z.literal("shared"), by: Profile }),
]);

const members = endpoint.securityIn({ token: auth.bearer() }).errorOut(401, json(Errors));
const get = members
  .get("/articles/{slug}")
  .out(json(z.object({ article: Article })))
  .errorOut(404, json(Errors));
const list = members
  .get("/articles")
  .in({ tag: query(z.string().optional()), limit: query(z.int().default(20)) })
  .out(json(z.object({ articles: z.array(Article), articlesCount: z.int() })));
const last = endpoint.get("/events/last").out(json(Event));
const api = { articles: { get, list } };

declare const article: z.output<typeof Article>;
declare const row: Omit<typeof article, "createdAt"> & { createdAt: string };
declare const draft: Omit<typeof article, "author">;
declare const find: (slug: string) => Promise<typeof article | undefined>;
const errors = { errors: { body: ["none"] } };
const got = async () => ok({ article });
const listed = async () => ok({ articles: [article], articlesCount: 1 });
const signedIn = guard(members, ({ token }) => ok({ name: token }));
const admin = signedIn.and((user) => (user.name === "root" ? ok(user) : fail(403)));
const throttled = middleware(({ request }, next) => (request.url ? next() : fail(429)));
const keyed = endpoint.securityIn({ token: auth.apiKey(header(z.string())) }).get("/");
const basic = endpoint.securityIn({ token: auth.basic() }).get("/");
const optional = endpoint.securityIn({ token: auth.bearer().optional() }).get("/");

// biome-ignore format: each mistake takes one line
export function mistakes() {
  signedIn.implement(api, { articles: { list: listed, get: async ({ slug }) => (slug ? ok({ article: row }) : fail(404, errors)) } }); // at: "value.article.createdAt"; given: string; expected: Date
  signedIn.implement(api, { articles: { get: got, list: async ({ limit }) => ok({ articles: [row], articlesCount: limit }) } }); // at: "value.articles[].createdAt"
  signedIn.implement(api, { articles: { list: listed, get: async ({ slug }) => (slug ? ok({ article }) : fail(409, errors)) } }); // doesn't declare the status 409: add it with .errorOut()
  signedIn.implement(api, { articles: { get: async ({ slug }) => ok({ article: { ...article, slug } }) } }); // the handler list is missing
  signedIn.implement(api, { articles: { get: got, list: listed, put: got } }); // 'put' does not exist
  signedIn.implement(api, { articles: { get: got, list: signedIn.handle(get, got) } }); // this piece implements other endpoints
  signedIn.handle(get, async () => ok({ article: draft })); // value.article.author is missing
  signedIn.handle(get, async () => ok(article)); // value.article is missing
  signedIn.handle(get, async () => ({ article })); // must return ok(…) or fail(…)
  signedIn.handle(get, async ({ slug }) => { if (slug) return ok({ article }); }); // must return ok(…) or fail(…)
  signedIn.handle(get, async ({ slug }) => ok({ article: await find(slug) })); // given: undefined
  signedIn.handle(get, async ({ slug }) => ok({ article: find(slug) })); // given: Promise<
  signedIn.handle(get, async () => ok(201, { article })); // doesn't declare the status 201: add it with .out()
  signedIn.handle(get, async () => fail(404, { message: "none" })); // error.errors is missing
  signedIn.handle(get, async () => fail(404)); // at: "error"; given: undefined
  signedIn.handle(get, async ({ id }) => ok({ article: { ...article, slug: String(id) } })); // 'id' does not exist
  signedIn.handle(get, got, { recover: () => fail(409) }); // 409
  handle(last, () => ok({ kind: "edited", at: "today" })); // at: "value.at"; given: string; expected: Date; }>'.
  implement(api, { articles: { get: got, list: signedIn.handle(list, listed) } }); // this endpoint is secured: serve it with guard()

  handle(get, async ({ slug }) => ok({ article: { ...article, slug } })); // this endpoint is secured: serve it with guard()
  implement({ get }, { get: async ({ slug }) => ok({ article: { ...article, slug } }) }); // this endpoint is secured: serve it with guard()

  guard(members, ({ token }) => (token ? ok(article) : fail(403))); // gives a 403 that the endpoint doesn't declare
  signedIn.handle(keyed, () => ok()); // other credentials than the guard's base
  signedIn.handle(basic, () => ok()); // other credentials than the guard's base
  signedIn.handle(optional, () => ok()); // other credentials than the guard's base
  admin.handle(get, got); // gives a 403 that the endpoint doesn't declare
  admin.handle(get.errorOut(403, json(Errors)), got); // or declares with another body: add it with .errorOut()
  admin.protect(handle(endpoint.get("/"), () => ok())); // gives a 403 that the endpoint doesn't declare
  signedIn.use(throttled).implement({ get }, { get: got }); // gives a 429 that the endpoint doesn't declare
  throttled.handle(endpoint.get("/"), () => ok()); // gives a 429 that the endpoint doesn't declare
  throttled.handle(get.errorOut(429), got); // this endpoint is secured: serve it with guard()
  signedIn.use((_, next) => next()).handle(endpoint.get("/"), () => ok()); // this endpoint is public
  signedIn.use((_, next) => next()).and(() => ok(1)); // Type 'number' is not assignable to type '{ name: string; }'
  signedIn.use(({ tx }, next) => next({ db: String(tx) })); // 'tx' does not exist
  middleware((_, next) => next({ principal: "root" })); // only a guard gives the principal
  middleware(() => ok()); // not assignable
}
