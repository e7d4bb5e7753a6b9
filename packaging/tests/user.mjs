// A new user's machine: folders outside the checkout, the packages of target/dist, and no Rust.

import assert from "node:assert/strict";
import { spawn } from "node:child_process";
import { once } from "node:events";
import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import { fileURLToPath } from "node:url";

export const root = fileURLToPath(new URL("../..", import.meta.url));
export const dist = path.join(root, "target/dist");
export const platform = `${process.platform}-${process.arch}`;
export const version = read(root, "Cargo.toml").match(/^version = "(.*)"/m)[1];

export const SLIP = read(root, "eo-samples/rental/src/main/eo/rent.eo");
export const MENDED = SLIP.replace("  days.eq 0", "  days.lte 0");

const scratch = fs.realpathSync(fs.mkdtempSync(path.join(os.tmpdir(), "odin-packages-")));
process.on("exit", () => fs.rmSync(scratch, { recursive: true, force: true }));

const HIDDEN_COMMANDS = ["cargo", "rustc", "odin"];

export const environment = {
  ...process.env,
  PATH: process.env.PATH.split(path.delimiter).map(withoutRust).join(path.delimiter),
  ODIN_CACHE: path.join(scratch, "cache"),
};

function withoutRust(commands) {
  if (!HIDDEN_COMMANDS.some((name) => fs.existsSync(path.join(commands, name)))) return commands;
  const rest = fs.mkdtempSync(path.join(scratch, "path-"));
  for (const name of fs.readdirSync(commands).filter((it) => !HIDDEN_COMMANDS.includes(it))) {
    fs.symlinkSync(path.join(commands, name), path.join(rest, name));
  }
  return rest;
}

export function read(...parts) {
  return fs.readFileSync(path.join(...parts), "utf8");
}

/** `files` maps paths to texts. A text that starts with `#!` can be run. */
export function write(into, files) {
  for (const [name, text] of Object.entries(files)) {
    const file = path.join(into, name);
    fs.mkdirSync(path.dirname(file), { recursive: true });
    fs.writeFileSync(file, text, { mode: String(text).startsWith("#!") ? 0o755 : 0o644 });
  }
  return into;
}

/** Its name holds a space, as many users' folders do. */
export function folder(files = {}) {
  return write(fs.mkdtempSync(path.join(scratch, "my folder-")), files);
}

export function start(cwd, [command, ...args], env = {}, options = {}) {
  return spawn(command, args, { cwd, env: { ...environment, ...env }, ...options });
}

/** Checks the command's status, and gives what it wrote to both streams. */
export async function exits(status, cwd, command, { env, input } = {}) {
  const child = start(cwd, command, env);
  let output = "";
  for (const stream of [child.stdout, child.stderr]) {
    stream.setEncoding("utf8").on("data", (text) => (output += text));
  }
  child.stdin.end(input);
  const [actual] = await once(child, "close");
  assert.equal(actual, status, `${command.join(" ")} ended with ${actual}:\n${output}`);
  return output;
}

export const GIT = [
  "git",
  ...[
    "user.name=test",
    "user.email=test@example.com",
    "commit.gpgsign=false",
    "tag.gpgsign=false",
  ].flatMap((setting) => ["-c", setting]),
];

/** Makes the folder a repository with one commit, and gives that commit's hash. */
export async function commitAll(cwd, tag) {
  await exits(0, cwd, [...GIT, "init"]);
  await exits(0, cwd, [...GIT, "add", "."]);
  await exits(0, cwd, [...GIT, "commit", "--allow-empty", "--message=all"]);
  if (tag) await exits(0, cwd, [...GIT, "tag", "--annotate", "--message=release", tag]);
  return (await exits(0, cwd, [...GIT, "rev-parse", "HEAD"])).trim();
}
