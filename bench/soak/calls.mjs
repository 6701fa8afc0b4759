// The ways to send one request. Each gives what came of it: a status, "broken", "cut" or a close code.
import { once } from "node:events";
import { request } from "node:http";
import { connect } from "node:net";
import { setTimeout as sleep } from "node:timers/promises";
import { WebSocket } from "ws";

const host = "127.0.0.1";

/** A whole request, on a connection that is kept. */
export const whole =
  (line, headers, body) =>
  ({ port, agent, index }) =>
    new Promise((resolve, reject) => {
      // No two URLs are alike, so that whatever is remembered by URL shows as growth.
      const [method, path] = line.replace("#", index).split(" ");
      const outgoing = request({ host, port, agent, method, path, headers }, (response) => {
        response.on("end", () => resolve(response.statusCode)).on("error", () => resolve("broken"));
        response.resume();
      });
      outgoing.on("error", reject).end(body);
    });

export const head = (line, headers = {}) =>
  [
    `${line} HTTP/1.1`,
    "host: soak",
    ...Object.entries(headers).map(([name, value]) => `${name}: ${value}`),
    "\r\n",
  ].join("\r\n");

async function dial(port, text) {
  const socket = connect(port, host);
  await once(socket, "connect");
  // A reset is one of the ways in which the server may close.
  socket.on("error", () => {}).write(text);
  return socket;
}

/** Sends some text and no more, until the server closes the connection. */
export const stalled =
  (text) =>
  async ({ port }) => {
    const socket = await dial(port, text);
    let answer = "";
    await new Promise((resolve) => socket.on("data", (chunk) => (answer += chunk)).on("close", resolve));
    return Number(answer.split(" ")[1]);
  };

/** Sends some text and leaves: by turns at once and a little later, and by a close and a reset. */
export const cut =
  (text, { afterAnswer = false } = {}) =>
  async ({ port, round }) => {
    const socket = await dial(port, text);
    if (afterAnswer) await once(socket, "readable");
    if (round % 3 > 0) await sleep(round % 20);
    if (round % 2 > 0) socket.resetAndDestroy();
    else socket.destroy();
    return "cut";
  };

/** Sends one message over a WebSocket, and closes in good order if it comes back. */
export const conversation =
  (path, message) =>
  async ({ port }) => {
    const socket = new WebSocket(`ws://${host}:${port}${path}`);
    socket.on("open", () => socket.send(message)).on("message", () => socket.close(1000));
    return (await once(socket, "close"))[0];
  };
