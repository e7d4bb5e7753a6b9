import assert from "node:assert/strict";
import { once } from "node:events";
import fs from "node:fs";
import path from "node:path";
import test from "node:test";
import { registry } from "./registry.mjs";
import { dist, exits, folder, MENDED, platform, SLIP, start, version } from "./user.mjs";

const launcher = path.join(dist, `odin-eo-${version}.tgz`);
const binary = path.join(dist, `odin-eo-${platform}-${version}.tgz`);
const INSTALL = ["npm", "install", "--offline", "--ignore-scripts", "--no-audit", "--no-fund"];

async function installed(...args) {
  const project = folder({ "package.json": "{}", "rent.eo": SLIP });
  await exits(0, project, [...INSTALL, ...args]);
  return project;
}

const project = await installed("--save-dev", launcher, binary);
const odin = path.join(project, "node_modules/.bin/odin");

test("from a registry, the launcher brings this platform's package alone", async (t) => {
  const app = folder({ "package.json": "{}", "rent.eo": SLIP });
  const flags = [`--registry=${await registry(t)}`, `--cache=${folder()}`, "--no-audit"];
  await exits(0, app, ["npm", "install", "odin-eo", ...flags]);
  await exits(0, app, ["npm", "ci", ...flags]);
  const names = fs.readdirSync(path.join(app, "node_modules")).filter((it) => it[0] !== ".");
  assert.deepEqual(names, ["odin-eo", `odin-eo-${platform}`]);
  assert.match(await exits(1, app, ["node_modules/.bin/odin", "analyze"]), /never returns/);
});

test("npx finds the loop", async () => {
  assert.match(await exits(1, project, ["npx", "--offline", "odin", "analyze"]), /never returns/);
});

test("a global install finds it", async () => {
  const prefix = await installed("--global", "--prefix=.", launcher, binary);
  assert.match(await exits(1, prefix, ["bin/odin", "analyze", "rent.eo"]), /never returns/);
});

test("input, arguments and the status pass through", async () => {
  assert.match(await exits(0, project, [odin, "analyze", "-"], { input: MENDED }), /no findings/);
  assert.match(await exits(2, project, [odin, "analyze", "$(a) 'b'.eo"]), /\$\(a\) 'b'\.eo/);
});

for (const signal of ["SIGINT", "SIGTERM", "SIGHUP"]) {
  test(`${signal} ends both the launcher and the binary`, async () => {
    const child = start(project, [odin, "analyze", "--watch"]);
    child.stdout.resume();
    await once(child.stderr, "data");
    child.kill(signal);
    // The streams close only when the binary, which shares them, has ended too.
    assert.deepEqual(await once(child, "close"), [null, signal]);
  });
}

test("a missing platform package is named", async () => {
  const bare = await installed("--omit=optional", launcher);
  const said = await exits(2, bare, ["node_modules/.bin/odin", "analyze"]);
  assert.match(said, new RegExp(`odin-eo-${platform}@${version}, which is not installed`));
});

test("a platform with no package is told to build", async () => {
  const other = folder({ "arch.cjs": 'Object.defineProperty(process, "arch", { value: "mips" })' });
  const said = await exits(2, other, ["node", "--require", "./arch.cjs", odin]);
  assert.match(said, /no binary for \w+-mips, only for .*cargo install/);
});
