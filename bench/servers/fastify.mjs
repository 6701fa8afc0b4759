import Fastify from "fastify";
import * as schemas from "../app/json-schemas.mjs";
import { serveRoutes } from "./fastify-routes.mjs";

export const start = ({ fillers }) => serveRoutes(Fastify(), schemas, fillers);
