import * as z from "zod";
import { int64 } from "../../../codec/int64.js";
import { bytes } from "../../../endpoint/bodies/bytes.js";
import { form } from "../../../endpoint/bodies/form.js";
import { json } from "../../../endpoint/bodies/json.js";
import { multipart } from "../../../endpoint/bodies/multipart.js";
import { ndjson } from "../../../endpoint/bodies/ndjson.js";
import { oneOfBody } from "../../../endpoint/bodies/one-of-body.js";
import { sse } from "../../../endpoint/bodies/sse.js";
import { stream } from "../../../endpoint/bodies/stream.js";
import { text } from "../../../endpoint/bodies/text.js";
import { endpoint } from "../../../endpoint/builder.js";
import { auth } from "../../../endpoint/parts/auth.js";
import { cookie } from "../../../endpoint/parts/cookie.js";
import { header } from "../../../endpoint/parts/header.js";
import { query } from "../../../endpoint/parts/query.js";
import type { Binding, Code } from "./code.js";

/** What a module may import from "tapir-ts". */
export const LIBRARY: Readonly<Record<string, unknown>> = {
  endpoint,
  auth,
  query,
  header,
  cookie,
  int64,
  json,
  form,
  multipart,
  text,
  bytes,
  stream,
  ndjson,
  sse,
  oneOfBody,
};

const values = new WeakMap<Binding, unknown>();

/** The value that some code will have in the module. The caller knows its type, having built the code. */
export const evaluate = <T>(code: Code): T => valueOf(code) as T;

function valueOf(code: Code): unknown {
  switch (code.kind) {
    case "value":
    case "function":
      return code.value;
    case "import":
      return code.name === "z" ? z : LIBRARY[code.name];
    case "member":
      return Reflect.get(evaluate<object>(code.of), code.name);
    case "call": {
      const { callee } = code;
      const owner = callee.kind === "member" ? evaluate<object>(callee.of) : undefined;
      const run = owner && callee.kind === "member" ? Reflect.get(owner, callee.name) : valueOf(callee);
      return Reflect.apply(run, owner, code.args.map(valueOf));
    }
    case "list":
      return code.entries.map((entry) => valueOf(entry.code));
    case "record":
      return Object.fromEntries(
        code.entries.flatMap((entry) =>
          entry.key === undefined
            ? Object.entries(evaluate<object>(entry.code))
            : [[entry.key, valueOf(entry.code)]],
        ),
      );
    case "noted":
      return valueOf(code.of);
    default:
      return boundValue(code.binding);
  }
}

function boundValue(binding: Binding): unknown {
  const make = () => evaluate<z.ZodType>(binding.core ?? binding.code);
  if (!values.has(binding)) values.set(binding, binding.recursion ? z.lazy(make) : make());
  return values.get(binding);
}
