import { auth, endpoint, json } from "tapir-ts";
import * as z from "zod";

const Message = z.object({ message: z.string() });

export const secured = endpoint
  .securityIn({ token: auth.openIdConnect("https://id.example.com/.well-known/openid-configuration") })
  .errorOut(401, json(Message))
  .errorOut(403, json(Message));

export const api = {
  me: secured.get("/me").out(json(z.object({ user: z.string() }))),
  purge: secured.delete("/cache").scopes("admin"),
};
