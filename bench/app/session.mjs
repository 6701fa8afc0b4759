// The work of the `guarded` workload, which tapir-ts does in a guard and a middleware, and Fastify in two hooks.
export const TOKEN = "s3cret-token";

const users = new Map([[TOKEN, { name: "Ada" }]]);
const database = { region: "eu" };

export const userOf = (token) => users.get(token);

export const connect = () => database;

export const welcome = (user, { region }) => ({ message: `Hello, ${user.name} in ${region}` });
