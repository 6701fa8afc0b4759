import Fastify from "fastify";
import * as schemas from "../app/json-schemas.mjs";
import { addDomainRoutes } from "./fastify-domain.mjs";
import { serveRoutes } from "./fastify-routes.mjs";

export function start({ fillers, domain }) {
  const app = Fastify();
  if (domain) addDomainRoutes(app);
  return serveRoutes(app, schemas, fillers);
}
