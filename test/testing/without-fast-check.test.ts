import { afterAll, expect, test } from "vitest";
import { createProject } from "../cli/project.js";
import { outputOf } from "../support/run.js";

const { cwd, tapir, remove } = await createProject(
  {
    "api.mjs": `import { endpoint, text } from "tapir-ts";
      export const api = { ping: endpoint.get("/ping").out(text()) };`,
    "use.mjs": `import { ok } from "tapir-ts";
      import { implement } from "tapir-ts/server";
      import { checkContract, mockEndpoints, testClient } from "tapir-ts/testing";
      import { api } from "./api.mjs";
      const tell = ({ code, message }) => console.log(code, message);
      console.log((await testClient(api, implement(api, { ping: () => ok("pong") })).ping()).value);
      try { mockEndpoints(api); } catch (error) { tell(error); }
      const transport = () => { throw new Error("Nothing is to be sent"); };
      await checkContract(api, { baseUrl: "http://localhost", transport }).catch(tell);`,
  },
  { without: ["fast-check"] },
);
afterAll(remove);

const ADVICE = "Mocks and contract checks need fast-check 4. Run: npm install --save-dev fast-check";

test("testClient works, and the others say what to install", async () => {
  expect(await outputOf(process.execPath, ["use.mjs"], { cwd })).toBe(
    `pong\nMISSING_PEER ${ADVICE}\nMISSING_PEER ${ADVICE}\n`,
  );
});

test("the command mock says the same, and the other commands work", async () => {
  expect(await tapir("mock api.mjs --port 0")).toEqual({
    code: 2,
    stdout: "",
    stderr: `tapir-ts: ${ADVICE}\n`,
  });
  expect(await tapir("routes api.mjs")).toMatchObject({ code: 0 });
});
