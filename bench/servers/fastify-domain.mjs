// Fastify's side of the domain workloads. JSON Schema has no place for a user's function, so it does less.
import { rows } from "../app/data.mjs";
import { Books, Greeting, Order, Receipt, Rows } from "../app/json-schemas.mjs";
import { listBooks, placeOrder } from "../app/logic.mjs";
import { connect, userOf, welcome } from "../app/session.mjs";
import { route } from "./fastify-routes.mjs";

async function authenticate(request, reply) {
  const { authorization = "" } = request.headers;
  request.user = authorization.startsWith("Bearer ") && userOf(authorization.slice(7));
  if (!request.user) return reply.code(401).send({ message: "Unknown token" });
}

async function addDatabase(request) {
  request.database = connect();
}

export function addDomainRoutes(app) {
  app.get("/domain-books", route(Books), async () => listBooks());
  app.post("/domain-orders", route(Receipt, { body: Order }), async ({ body }) => placeOrder(body));
  app.get("/rows", route(Rows), async () => rows);
  app.decorateRequest("user", null).decorateRequest("database", null);
  const hooks = { onRequest: authenticate, preHandler: addDatabase };
  app.get("/me", { ...route(Greeting), ...hooks }, async ({ user, database }) => welcome(user, database));
}
