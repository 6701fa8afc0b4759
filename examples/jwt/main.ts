import { errors, generateKeyPair, jwtVerify, SignJWT } from "jose";
import { fail, ok } from "tapir-ts";
import { guard, serve } from "tapir-ts/server";
import { api, secured } from "./api.js";

// This example issues its own tokens. With a provider, verify against jose's createRemoteJWKSet(url).
const { publicKey, privateKey } = await generateKeyPair("ES256");
const [issuer, audience] = ["https://id.example.com", "my-api"];

const signedIn = guard(secured, async ({ token }, { endpoint }) => {
  try {
    const { payload } = await jwtVerify<{ sub: string; scope?: string }>(token, publicKey, {
      issuer,
      audience,
      algorithms: ["ES256"],
      requiredClaims: ["sub", "exp"],
    });
    const granted = payload.scope?.split(" ") ?? [];
    const missing = endpoint.definition.scopes.find((scope) => !granted.includes(scope));
    return missing ? fail(403, { message: `needs the scope ${missing}` }) : ok({ user: payload.sub });
  } catch (error) {
    if (error instanceof errors.JOSEError) return fail(401, { message: "invalid token" });
    throw error;
  }
});

const endpoints = signedIn.implement(api, {
  me: (_, { principal }) => ok(principal),
  purge: () => ok(),
});

const issue = (sub: string, scope: string) =>
  new SignJWT({ sub, scope, iss: issuer, aud: audience })
    .setProtectedHeader({ alg: "ES256" })
    .setExpirationTime("1h")
    .sign(privateKey);

const [reader, admin] = await Promise.all([issue("bob", ""), issue("ada", "admin")]);
const { url } = await serve({ endpoints, port: Number(process.env.PORT ?? 8080) });
console.log(`Try: curl ${url}/me -H "Authorization: Bearer ${reader}"
And: curl ${url}/cache -X DELETE -H "Authorization: Bearer ${admin}"`);
