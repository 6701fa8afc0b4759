// What a caller writes by hand: it writes and parses JSON, and checks only the status.
import { Pool } from "undici";
import { order } from "../app/data.mjs";
import { WORKLOADS } from "../app/workloads.mjs";

function onFetch(baseUrl) {
  return async ({ method, path, headers }, body) => {
    const response = await fetch(baseUrl + path, { method, headers, body });
    if (!response.ok) throw new Error(`${path} gave ${response.status}`);
    return response.json();
  };
}

function onPool(baseUrl) {
  const pool = new Pool(baseUrl);
  return async ({ method, path, headers }, body) => {
    const response = await pool.request({ method, path, headers, body });
    if (response.statusCode !== 200) throw new Error(`${path} gave ${response.statusCode}`);
    return response.body.json();
  };
}

export function connect(baseUrl, { pooled }) {
  const send = pooled ? onPool(baseUrl) : onFetch(baseUrl);
  return {
    hello: () => send(WORKLOADS.hello),
    params: () => send(WORKLOADS.params),
    post: () => send(WORKLOADS.post, JSON.stringify(order)),
    list: () => send(WORKLOADS.list),
  };
}
