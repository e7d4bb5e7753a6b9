// A real VS Code with the extension installed: code-server on the loopback address, in Chromium.

import assert from "node:assert/strict";
import { on } from "node:events";
import fs from "node:fs";
import path from "node:path";
import { chromium } from "playwright-core";
import { dist, environment, exits, folder, platform, start, version } from "./user.mjs";

const PATIENCE_MS = 120_000;

const SETTINGS = {
  "workbench.startupEditor": "none",
  "workbench.secondarySideBar.defaultVisibility": "hidden",
  "chat.disableAIFeatures": true,
  "extensions.autoCheckUpdates": false,
  "security.workspace.trust.startupPrompt": "never",
  "files.autoSave": "off",
  "git.enabled": false,
};

function find(command) {
  const onPath = environment.PATH.split(path.delimiter).map((it) => path.join(it, command));
  return onPath.find(fs.existsSync) ?? assert.fail(`Put ${command} on the PATH.`);
}

async function serve(test, settings, isTrusted) {
  const home = folder({
    "code-server/User/settings.json": JSON.stringify({ ...SETTINGS, ...settings }),
    "odin.vsix": fs.readFileSync(path.join(dist, `odin-eo-${version}-${platform}.vsix`)),
  });
  const env = { XDG_CONFIG_HOME: home, XDG_DATA_HOME: home, ODIN_CACHE: folder() };
  // An empty gallery keeps the editor off the network.
  env.EXTENSIONS_GALLERY = "{}";
  // It needs the Node.js that was installed beside it.
  env.PATH = path.dirname(find("code-server")) + path.delimiter + environment.PATH;
  // The paths are relative, because conda-forge's wrapper splits arguments at spaces.
  const editor = ["code-server", "--extensions-dir=extensions"];
  await exits(0, home, [...editor, "--install-extension=odin.vsix"], { env });

  editor.push("--auth=none", "--bind-addr=127.0.0.1:0");
  editor.push("--disable-telemetry", "--disable-update-check");
  if (isTrusted) editor.push("--disable-workspace-trust");
  // Its own process group, because it leaves its children behind.
  const server = start(home, editor, env, { detached: true });
  test.after(() => process.kill(-server.pid, "SIGKILL"));
  server.stderr.resume();
  let log = "";
  const signal = AbortSignal.timeout(PATIENCE_MS);
  for await (const [text] of on(server.stdout, "data", { signal })) {
    log += text;
    const address = log.match(/listening on (http:\S+)\s/)?.[1];
    if (address) return address;
  }
}

/** Opens `file` of the folder `project`, and gives the page. */
export async function openEditor(test, project, file, { settings, isTrusted = true } = {}) {
  const address = new URL(await serve(test, settings, isTrusted));
  const browser = await chromium.launch({
    executablePath: process.env.CHROMIUM ?? find("chromium"),
    // Chromium refuses to run as root inside its sandbox.
    chromiumSandbox: process.getuid?.() !== 0,
  });
  test.after(() => browser.close());
  const page = await browser.newPage({ viewport: { width: 1280, height: 720 } });
  page.setDefaultTimeout(PATIENCE_MS);
  address.searchParams.set("folder", project);
  await page.goto(address.href);
  await page.getByRole("treeitem", { name: file }).click();
  await page.locator(".view-line").first().waitFor();
  return page;
}

export async function runCommand(page, title) {
  const row = page.locator(".quick-input-list .monaco-list-row", { hasText: title }).first();
  const deadline = Date.now() + PATIENCE_MS;
  // An open palette does not learn of the commands that a starting editor adds later.
  for (;;) {
    await page.keyboard.press("F1");
    await page.locator(".quick-input-box input").fill(`>${title}`);
    try {
      await row.waitFor({ timeout: 5_000 });
      return row.click();
    } catch (error) {
      if (Date.now() > deadline) throw error;
      await page.keyboard.press("Escape");
    }
  }
}

/** Waits until the status bar counts this many errors. */
export function showsErrors(page, count) {
  return page.locator("#status\\.problems", { hasText: new RegExp(`^\\s*${count}\\s`) }).waitFor();
}
