import { findPage, greet, listBooks, listDatedBooks, placeOrder } from "../app/logic.mjs";

export const route = (response, inputs) => ({ schema: { ...inputs, response: { 200: response } } });

/** Serves the workloads from a Fastify app, with schemas of the kind that its compilers take. */
export async function serveRoutes(app, schemas, fillers = 0) {
  const { params, query: querystring, headers } = schemas.pageInputs;

  for (let index = 0; index < fillers; index++) {
    const Item = schemas.fillerSchema(index);
    app.put(`/shelves${index}/:id`, route(Item, { params, body: Item }), async ({ body }) => body);
  }
  app.get("/hello", route(schemas.Greeting), async () => greet());
  app.get("/shelves/:id", route(schemas.Page, { params, querystring, headers }), async (request) => {
    const { limit, sort } = request.query;
    return findPage(request.params.id, limit, sort, request.headers["x-tenant"]);
  });
  app.post("/orders", route(schemas.Receipt, { body: schemas.Order }), async ({ body }) => placeOrder(body));
  app.get("/books", route(schemas.Books), async () => listBooks());
  app.get("/dated-books", route(schemas.DatedBooks), async () => listDatedBooks());

  await app.listen({ host: "127.0.0.1", port: 0 });
  return app.server;
}
