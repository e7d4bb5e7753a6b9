// Writes a page with the built `odin`, and opens it in the Chromium on the PATH.

import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import { after } from "node:test";
import { fileURLToPath, pathToFileURL } from "node:url";
import { chromium } from "playwright-core";

const root = fileURLToPath(new URL("../..", import.meta.url));
const target = path.resolve(root, process.env.CARGO_TARGET_DIR ?? "target");
const odin = path.resolve(process.env.ODIN ?? path.join(target, "debug/odin"));
const scratch = fs.mkdtempSync(path.join(os.tmpdir(), "odin-page-"));

const onPath = process.env.PATH.split(path.delimiter).map((it) => path.join(it, "chromium"));
const executablePath = process.env.CHROMIUM ?? onPath.find(fs.existsSync);
assert(executablePath, "Put `chromium` on the PATH, or name the browser in CHROMIUM.");
// Chromium refuses to run as root inside its sandbox.
const browser = await chromium.launch({
  executablePath,
  chromiumSandbox: process.getuid?.() !== 0,
});

const SAMPLES = ["account.eo", "decoration-cycle.eo", "invoice.eo", "retry.eo", "shop"];

after(async () => {
  await browser.close();
  fs.rmSync(scratch, { recursive: true });
});

/** The address of the page for `files`, which maps names to texts, or else for the samples. */
export function write(files, ...flags) {
  const folder = fs.mkdtempSync(path.join(scratch, "project-"));
  for (const name of files ? [] : SAMPLES) {
    fs.cpSync(path.join(root, "eo-samples", name), path.join(folder, name), { recursive: true });
  }
  for (const [name, text] of Object.entries(files ?? {})) {
    fs.mkdirSync(path.dirname(path.join(folder, name)), { recursive: true });
    fs.writeFileSync(path.join(folder, name), text);
  }
  const done = spawnSync(odin, ["graph", "--output", "page.html", ...flags], { cwd: folder });
  assert([0, 2].includes(done.status), `odin failed: ${done.error ?? done.stderr}`);
  return pathToFileURL(path.join(folder, "page.html")).href;
}

/** The test fails if the page logs or throws anything, or loads another file. */
export async function open(test, address, options = {}) {
  const page = await browser.newPage({ viewport: { width: 1280, height: 800 }, ...options });
  page.setDefaultTimeout(20_000);
  const faults = [];
  page.on("console", (message) => faults.push(message.text()));
  page.on("pageerror", (error) => faults.push(error.stack));
  page.on("request", (it) => it.isNavigationRequest() || faults.push(`loads ${it.url()}`));
  test.after(async () => {
    await page.close();
    assert.deepEqual(faults, []);
  });
  await page.goto(address);
  assert.deepEqual(faults, []);
  return page;
}

export const texts = (page, selector) => page.locator(selector).allTextContents();

/** Waits until the main pane's heading is this text, or matches this pattern. */
export function shows(page, name) {
  return page.getByRole("heading", { level: 1, name, exact: true }).waitFor();
}
