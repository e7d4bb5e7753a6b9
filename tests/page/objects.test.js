import assert from "node:assert/strict";
import { test } from "node:test";
import { open, shows, texts, write } from "./browser.js";

const samples = write();

const listed = (page, heading) =>
  texts(page, `section:has(h2:text-matches("^${heading} \\\\(")) b`);

test("search finds an object, with its neighbours and its source", async (t) => {
  const page = await open(t, samples);
  await page.getByRole("searchbox").fill("MEMBER-order");
  assert.deepEqual(await texts(page, "#list b"), ["member-order", "member-order.points"]);
  await page.locator("#list a").first().click();
  await shows(page, "member-order");
  assert.deepEqual(await listed(page, "Decorates"), ["order"]);
  assert.deepEqual(await listed(page, "Decorated by"), ["gold-order"]);
  assert.deepEqual(await listed(page, "Calls"), ["order.total"]);
  assert.deepEqual(await listed(page, "Called by"), ["gold-order.shipping"]);
  assert.deepEqual(await listed(page, "Findings"), ["gold-order"]);
  assert.equal(await page.locator(".box").count(), 6);
  assert.equal((await texts(page, "[data-line]")).at(-1), "    (self.total self).div 10 > @");
});

test("search puts the closest names first, and takes a file's name", async (t) => {
  const files = { "at/z.eo": "[] > z\n", "b.eo": "[] > atom\n  [] > x\n  [] > at\n[] > at\n" };
  const page = await open(t, write(files));
  await page.getByRole("searchbox").fill("at");
  assert.deepEqual(await texts(page, "#list b"), ["at", "atom.at", "atom", "atom.x", "z"]);
  await page.getByRole("searchbox").fill("x b.eo");
  assert.deepEqual(await texts(page, "#list b"), ["atom.x"]);
});

test("values, unused helpers and tests are found, but no local of a method", async (t) => {
  const holder = "[] > x-box\n  1 > x-size\n  [self] > x-run\n    2 > x-local\n  [] +> x-test\n";
  const page = await open(t, write({ "a.eo": `3.14 > x-pi\n${holder}` }));
  await page.getByRole("searchbox").fill("x-");
  const found = ["x-pi", "x-box", "x-box.x-size", "x-box.x-run", "x-box.x-test"];
  assert.deepEqual(await texts(page, "#list b"), found);
  await page.locator("#list a").first().click();
  await shows(page, "x-pi");
  assert.deepEqual(await texts(page, "[data-line]"), ["3.14 > x-pi"]);
});

test("a package tells namesakes apart, and adds to the object of its name", async (t) => {
  const address = write({
    "list.eo": "[] > list\n",
    "a.eo": "+package list\n\n[] > size\n",
    "b.eo": "+package org.list\n\n[] > size\n",
    "user.eo": "+alias org.list.size\n\n[] > user\n  size > @\n",
  });
  const page = await open(t, `${address}#list.size`);
  assert.equal(await page.textContent(".kicker"), "a.eo:3 · package list");
  await page.getByRole("searchbox").fill("org.list.si");
  assert.deepEqual(await texts(page, "#list .place"), ["b.eo:3"]);
  await page.goto(`${address}#list`);
  await shows(page, "list");
  assert.deepEqual(await listed(page, "Holds"), ["size"]);
  await page.goto(`${address}#user`);
  await shows(page, "user");
  assert.deepEqual(await texts(page, ".remark"), ["in org.list"]);
});

test("a click moves on, and Back and the address lead back", async (t) => {
  const page = await open(t, `${samples}#order.total`);
  await shows(page, "order.total");
  await page.locator(".picture a", { hasText: "gold-order.shipping" }).click();
  await shows(page, "gold-order.shipping");
  assert.equal(page.url(), `${samples}#gold-order.shipping`);
  await page.locator("#list a", { hasText: "buffered" }).click();
  await page.reload();
  assert.match(await page.textContent(".kicker"), /decoration-cycle/);
  await page.goBack();
  await shows(page, "gold-order.shipping");
  await page.goBack();
  await shows(page, "order.total");
});

test("each of several namesakes has an address", async (t) => {
  const address = write({ "a.eo": "[] > twin\n", "в/b.eo": "[] > twin\n[] > twin\n" });
  const page = await open(t, `${address}#twin`);
  await shows(page, '3 objects have the name "twin"');
  const links = await page.locator("main a").evaluateAll((all) => all.map((it) => it.hash));
  assert.deepEqual(links.map(decodeURI), ["#a.eo:twin", "#в/b.eo:twin@1", "#в/b.eo:twin@2"]);
  await page.locator("main a").last().click();
  await shows(page, "twin");
  assert.equal(await page.textContent(".kicker"), "в/b.eo:2");
});

test("an address may give the end of a path, or lead nowhere", async (t) => {
  const page = await open(t, `${samples}#points`);
  await shows(page, "member-order.points");
  for (const name of ["finding=99", "%zz", "gold"]) {
    await page.goto(`${samples}#${name}`);
    await shows(page, `There is no object "${name}"`);
  }
  assert((await listed(page, "Similar names")).includes("gold-order"));
});

test("of many neighbours it draws a few, and lists all", async (t) => {
  const heir = (index) => [`h${index}.eo`, `[] > h${index}\n  base > @\n  ${index} > n\n`];
  const heirs = Object.fromEntries(Array.from({ length: 150 }, (_, index) => heir(index)));
  const page = await open(t, `${write({ "base.eo": "[] > base\n", ...heirs })}#base`);
  assert.deepEqual(await texts(page, ".gap"), ["145 more below"]);
  assert.equal(await page.locator(".box").count(), 7);
  await page.locator("main .more").click();
  await page.locator("main .more").click();
  assert.equal(new Set(await listed(page, "Decorated by")).size, 150);
  await page.locator("main .entry", { hasText: "h99.eo" }).click();
  await shows(page, "h99");
  assert.deepEqual(await texts(page, "[data-line]"), ["[] > h99", "  base > @", "  99 > n"]);
});

test("a function of another language has its source and its own call", async (t) => {
  const files = { "a.ksc": "f(n) {\n  return n && f(n - 1);\n}\nmain() { return f(1); }\n" };
  const page = await open(t, `${write(files, "a.ksc")}#f/1`);
  assert.deepEqual(await texts(page, "[data-line]"), ["f(n) {", "  return n && f(n - 1);", "}"]);
  assert.deepEqual(await listed(page, "Called by"), ["main/0"]);
  assert.equal(await page.locator(".picture > svg .arrow").count(), 2);
});

test("the keyboard reaches the search, the list and the picture", async (t) => {
  const page = await open(t, samples);
  const press = async (...keys) => {
    for (const key of keys) await page.keyboard.press(key);
  };
  await press("/");
  await page.keyboard.type("gold-order");
  await press("Enter");
  await shows(page, "gold-order");
  await press("ArrowDown", "ArrowDown", "Enter");
  await shows(page, "gold-order.shipping");
  await press("ArrowUp", "ArrowUp", "Shift+Tab", "Enter", "Tab", "Tab", "Enter");
  await shows(page, "order.total");
  assert.equal(await page.evaluate(() => document.activeElement.id), "main");
});

test("a narrow window does not scroll sideways, and its pictures can be read", async (t) => {
  const page = await open(t, samples, { viewport: { width: 380, height: 700 } });
  for (const place of ["#finding=1", "#member-order"]) {
    await page.goto("about:blank");
    await page.goto(samples + place);
    assert.equal(await page.evaluate(() => document.documentElement.scrollWidth), 380);
    const scale = await page.locator(".picture > svg").evaluate((it) => it.getScreenCTM().a);
    assert(scale > 0.8, `${place} is drawn at ${scale}`);
  }
});

test("it follows the choice of light or dark", async (t) => {
  const page = await open(t, samples);
  const red = (colour) => Number(colour.match(/\d+/)[0]);
  for (const colorScheme of ["light", "dark"]) {
    await page.emulateMedia({ colorScheme });
    const [paper, ink] = await page.evaluate(() => [
      getComputedStyle(document.body).backgroundColor,
      getComputedStyle(document.querySelector("text")).fill,
    ]);
    assert((red(paper) - red(ink)) * (colorScheme === "light" ? 1 : -1) > 150);
  }
});
