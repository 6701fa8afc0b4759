import Fastify from "fastify";
import { serializerCompiler, validatorCompiler } from "fastify-type-provider-zod";
import * as schemas from "../app/zod-schemas.mjs";
import { serveRoutes } from "../servers/fastify-routes.mjs";

export function start() {
  const app = Fastify();
  app.setValidatorCompiler(validatorCompiler);
  app.setSerializerCompiler(serializerCompiler);
  return serveRoutes(app, schemas);
}
