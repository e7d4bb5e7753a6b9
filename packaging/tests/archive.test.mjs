import assert from "node:assert/strict";
import fs from "node:fs";
import path from "node:path";
import test from "node:test";
import { dist, exits, folder, platform, read, root, SLIP, version } from "./user.mjs";

const stem = `odin-${version}-${platform}`;
const home = folder({ "rent.eo": SLIP });
await exits(0, home, ["tar", "-xzf", path.join(dist, `${stem}.tar.gz`)]);
const odin = path.join(home, stem, "odin");

test("the archive matches its sum", async () => {
  assert.match(await exits(0, dist, ["sha256sum", "--check", "SHA256SUMS"]), /tar\.gz: OK/);
});

test("its binary finds the loop", async () => {
  assert.match(await exits(1, home, [odin, "analyze"]), /never returns/);
});

test("it holds the licence and the completions", () => {
  assert.equal(read(home, stem, "LICENSE"), read(root, "LICENSE"));
  for (const name of ["odin.bash", "_odin", "odin.fish", "_odin.ps1", "odin.elv"]) {
    assert.match(read(home, stem, "completions", name), /analyze/);
  }
});

test("the Linux binary is static", { skip: process.platform !== "linux" }, async () => {
  assert.doesNotMatch(await exits(0, home, ["readelf", "-dl", odin]), /NEEDED|INTERP/);
});

test("a binary of another version is refused, and the packages stay", async () => {
  const other = path.join(folder({ odin: "#!/bin/sh\necho odin 0.0.1\n" }), "odin");
  const said = await exits(2, home, [path.join(root, "packaging/build"), "--binary", other]);
  assert.match(said, /is odin 0\.0\.1, but Cargo\.toml says/);
  assert(fs.existsSync(path.join(dist, "SHA256SUMS")));
});
