import { once } from "node:events";
import { createServer } from "node:http";
import { buffer } from "node:stream/consumers";

/** A stand-in for the Datadog agent, on loopback. While it is `down`, it resets each connection. */
export async function startAgent() {
  const state = { spans: [] as any[], down: false, resets: 0 };
  const server = createServer((request, response) => {
    if (state.down) {
      state.resets++;
      request.socket.resetAndDestroy();
      return;
    }
    void buffer(request).then((body) => {
      if (request.url === "/v0.4/traces") state.spans.push(...unpack(body).flat());
      response.setHeader("content-type", "application/json").end("{}");
    });
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  return Object.assign(state, {
    /** Points dd-trace here, and turns off all else that it would send. */
    env: {
      DD_TRACE_AGENT_URL: `http://127.0.0.1:${server.address().port}`,
      DD_INSTRUMENTATION_TELEMETRY_ENABLED: "false",
      DD_REMOTE_CONFIGURATION_ENABLED: "false",
      DD_CRASHTRACKING_ENABLED: "false",
      DD_FEATURE_FLAGS_ENABLED: "false",
      DD_TRACE_STARTUP_LOGS: "false",
    },
    close: () => new Promise((resolve) => server.close(resolve).closeAllConnections()),
  });
}

/** Reads the MessagePack that dd-trace writes. 64-bit integers become bigints. */
function unpack(bytes: Buffer) {
  let at = 0;
  const take = (size) => bytes.subarray(at, (at += size));
  const uint = (size) => (size === 8 ? take(8).readBigUInt64BE() : take(size).readUIntBE(0, size));
  const int = (size) => (size === 8 ? take(8).readBigInt64BE() : take(size).readIntBE(0, size));
  const list = (length) => Array.from({ length }, value);
  const map = (length) => Object.fromEntries(Array.from({ length }, () => [value(), value()]));
  function value() {
    const tag = uint(1);
    if (tag < 0x80) return tag;
    if (tag < 0x90) return map(tag - 0x80);
    if (tag < 0xa0) return list(tag - 0x90);
    if (tag < 0xc0) return take(tag - 0xa0).toString();
    if (tag >= 0xe0) return tag - 0x100;
    if (tag <= 0xc3) return tag === 0xc0 ? null : tag === 0xc3;
    if (tag <= 0xc6) return take(uint(2 ** (tag - 0xc4)));
    if (tag === 0xcb) return take(8).readDoubleBE();
    if (tag >= 0xcc && tag <= 0xcf) return uint(2 ** (tag - 0xcc));
    if (tag >= 0xd0 && tag <= 0xd3) return int(2 ** (tag - 0xd0));
    if (tag >= 0xd9 && tag <= 0xdb) return take(uint(2 ** (tag - 0xd9))).toString();
    if (tag >= 0xdc) return (tag <= 0xdd ? list : map)(uint(tag % 2 ? 4 : 2));
    throw new Error(`unknown MessagePack tag ${tag}`);
  }
  return value();
}
