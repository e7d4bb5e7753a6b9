#!/usr/bin/env node
// Runs the binary of this platform's package, and ends as it does.

const { spawn } = require("node:child_process");
const { signals } = require("node:os").constants;
const { join } = require("node:path");

/** @type {NodeJS.Signals[]} */
const FORWARDED_SIGNALS = ["SIGINT", "SIGTERM", "SIGHUP", "SIGQUIT"];

/**
 * @param {string} message
 * @returns {never}
 */
function fail(message) {
  console.error(`error: ${message}`);
  process.exit(2);
}

/** @returns {string} */
function findBinary() {
  /** @type {{ version: string, optionalDependencies: Record<string, string> }} */
  const { version, optionalDependencies } = require(join(__dirname, "package.json"));
  const platform = `${process.platform}-${process.arch}`;
  const name = `odin-eo-${platform}`;
  if (!(name in optionalDependencies)) {
    const known = Object.keys(optionalDependencies).map((it) => it.replace("odin-eo-", ""));
    fail(
      `odin-eo has no binary for ${platform}, only for ${known.join(", ")}. ` +
        "Build Odin from its source with `cargo install --locked --path .`.",
    );
  }
  try {
    return require.resolve(`${name}/${process.platform === "win32" ? "odin.exe" : "odin"}`);
  } catch {
    fail(
      `Odin's binary is in the package ${name}@${version}, which is not installed. ` +
        "Install it beside odin-eo. npm leaves it out with --omit=optional, " +
        "and a node_modules from another platform lacks it.",
    );
  }
}

const binary = findBinary();
const odin = spawn(binary, process.argv.slice(2), { stdio: "inherit" });
for (const signal of FORWARDED_SIGNALS) {
  // Windows cannot send SIGHUP, and ends a process in the same way for the others.
  process.on(signal, () => odin.kill(process.platform === "win32" ? "SIGTERM" : signal));
}
odin.on("error", (error) => fail(`Cannot run ${binary}: ${error.message}`));
odin.on("exit", (status, signal) => {
  if (signal === null) process.exit(status);
  // Node.js ignores some signals, and then the status says which it was, as a shell's does.
  process.exitCode = 128 + signals[signal];
  process.removeAllListeners(signal);
  process.kill(process.pid, signal);
});
