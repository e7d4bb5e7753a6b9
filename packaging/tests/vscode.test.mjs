import assert from "node:assert/strict";
import fs from "node:fs";
import path from "node:path";
import test from "node:test";
import { openEditor, runCommand, showsErrors } from "./editor.mjs";
import { mirror, NEEDS_LIBRARY } from "./library.mjs";
import { folder, SLIP } from "./user.mjs";

/** Waits for the picture of this file, and gives its SVG. */
async function picture(page, file) {
  const view = page.frameLocator("iframe.webview").frameLocator("#active-frame");
  const image = view.getByRole("img", { name: `Graph of ${file}` });
  await image.evaluate((it) => it.decode());
  return Buffer.from((await image.getAttribute("src")).split(",")[1], "base64").toString();
}

test("in a trusted workspace", async (t) => {
  const project = folder({ "rent.eo": SLIP, "halvings.eo": NEEDS_LIBRARY });
  const settings = { "odin.pullFrom": await mirror() };
  const page = await openEditor(t, project, "rent.eo", { settings });

  await t.test("the bundled server reports the loop", async () => {
    await showsErrors(page, 1);
    await page.locator(".squiggly-error").first().waitFor();
  });

  await t.test("the library is offered, and shows one more", async () => {
    await page.getByRole("button", { name: "Pull", exact: true }).click();
    await showsErrors(page, 2);
  });

  await t.test("EO is highlighted", async () => {
    const colours = new Set();
    for (const token of [/^#\sThe\srent/, /^if$/, /^rent$/, /^180$/]) {
      const span = page.locator(".view-line > span > span", { hasText: token }).first();
      colours.add(await span.evaluate((it) => getComputedStyle(it).color));
    }
    assert.equal(colours.size, 4);
  });

  await t.test("the graph is that of the current file", async () => {
    await runCommand(page, "Odin: Show the Graph of This File");
    assert.match(await picture(page, "rent.eo"), /charges(-|&#45;)two/);
    await page.getByRole("treeitem", { name: "halvings.eo" }).click();
    assert.match(await picture(page, "halvings.eo"), /halves(-|&#45;)eight/);
  });

  await t.test("an unsaved edit mends the loop", async () => {
    await page.getByRole("treeitem", { name: "rent.eo" }).click();
    await page.locator(".view-line", { hasText: /^\s+days\.eq\s0$/ }).click();
    await page.keyboard.press("End");
    await page.keyboard.press("Shift+Home");
    await page.keyboard.insertText("days.lte 0");
    await showsErrors(page, 1);
  });
});

test("the binary that a workspace names runs only once that is trusted", async (t) => {
  const project = folder({
    "rent.eo": SLIP,
    ".vscode/settings.json": '{"odin.path": "tools/odin"}',
    "tools/odin": '#!/bin/sh\necho "$1" >> "$0.ran"\n',
  });
  const ran = () => fs.existsSync(path.join(project, "tools/odin.ran"));
  // The user's own setting is relative, and so leads into the workspace too.
  const settings = { "odin.path": "tools/odin" };
  const page = await openEditor(t, project, "rent.eo", { settings, isTrusted: false });
  await showsErrors(page, 1);
  await runCommand(page, "Odin: Pull the Standard Library");
  await page.getByText("Trust this workspace before Odin runs git").first().waitFor();
  await runCommand(page, "Odin: Show the Graph of This File");
  await picture(page, "rent.eo");
  assert(!ran());

  await runCommand(page, "Workspaces: Manage Workspace Trust");
  await page
    .getByRole("button", { name: /^Trust\b/ })
    .first()
    .click();
  await page.getByText("Check the setting odin.path").first().waitFor();
  assert(ran());
  // Granting trust and the setting that it unlocks each start the server once, with no retries.
  const starts = fs.readFileSync(path.join(project, "tools/odin.ran"), "utf8").match(/server/g);
  assert(starts.length <= 2, `It was started ${starts.length} times.`);
});
