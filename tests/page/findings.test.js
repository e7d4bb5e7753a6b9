import assert from "node:assert/strict";
import { test } from "node:test";
import { open, shows, texts, write } from "./browser.js";

const samples = write();

const BASE = "[] > base\n  [self] > run\n    self.step self > @\n  [self] > step\n    0 > @\n";
const DERIVED = "[] > derived\n  base > @\n  [self] > step\n    self.run self > @\n";

test("it opens at the first finding", async (t) => {
  const page = await open(t, samples);
  await shows(page, /"savings" closes a loop/);
  assert.deepEqual(await texts(page, "#list [aria-current=true] b"), ["savings"]);
});

test("a finding has its loop, the source of each step, and its help", async (t) => {
  const page = await open(t, samples);
  await page.locator("#list a", { hasText: "gold-order" }).click();
  await shows(page, /"gold-order" closes a loop/);
  assert.deepEqual(await texts(page, ".frame text"), ["order", "gold-order", "member-order"]);
  const boxes = await texts(page, ".box.cycle text");
  assert.deepEqual(boxes, ["total", "shipping", "redefined", "points"]);
  assert.deepEqual(await texts(page, ".label"), ["for gold-order", "", ""]);
  assert.equal(await page.locator(".picture > svg .arrow.call.cycle").count(), 3);
  assert.equal(await page.locator(".picture > svg .arrow.decorates").count(), 2);
  const calls = ["self.shipping self", "self.points self", "self.total self"];
  assert.deepEqual(await texts(page, "mark"), [...calls, "[self] > shipping"]);
  assert.match(await page.textContent(".advice"), /Break the loop/);
  await page.locator(".box.cycle", { hasText: "points" }).click();
  await shows(page, "member-order.points");
});

test("errors stand before warnings, and those before notes", async (t) => {
  const page = await open(t, samples);
  const severities = await texts(page, "#list .badge");
  assert.deepEqual(severities, [...Array(4).fill("✕ error"), "▲ warning", "● note"]);
});

test("a witness is shown as the command that evaluates it", async (t) => {
  const countdown = "[n] > down\n  if. > @\n    n.eq 0\n    0\n    down (n.minus 1)\n";
  const page = await open(t, write({ "down.eo": countdown }));
  assert.match(await page.textContent(".kicker"), /runaway-recursion/);
  assert.equal(await page.textContent(".advice pre"), "odin eval 'down -1' down.eo");
});

test("a recursion shows its verdict", async (t) => {
  const countdown = "[n] > down\n  (n.lt 1).if 0 (down (n.minus 1)) > @\n";
  const page = await open(t, write({ "down.eo": countdown }));
  await shows(page, "No findings");
  await page.locator("article a", { hasText: "ends" }).click();
  await shows(page, "down");
  assert.match(await page.textContent(".advice"), /This recursion ends: n falls by at least 1/);
});

test("findings can be filtered by rule and by severity", async (t) => {
  const page = await open(t, samples);
  await page.getByLabel("Rule").selectOption("decoration-cycle");
  assert.deepEqual(await texts(page, "#list b"), ["buffered"]);
  await page.getByLabel("Severity").selectOption("warning");
  assert.match(await page.textContent("#count"), /^0 of \d+ findings$/);
  await page.getByLabel("Rule").selectOption("mutual-recursion");
  assert.deepEqual(await texts(page, "#list b"), ["stubborn-client"]);
});

test("each finding of the samples can be shown", async (t) => {
  const page = await open(t, samples);
  const links = await page.locator("#list a").all();
  assert(links.length > 5);
  for (const link of links) {
    await link.click();
    await link.and(page.locator("[aria-current=true]")).waitFor();
    assert((await page.locator("mark").count()) > 0);
  }
});

test("a long loop is drawn by its ends", async (t) => {
  const method = (index) => `  [self] > m${index}\n    self.m${(index + 1) % 300} self > @\n`;
  const methods = Array.from({ length: 299 }, (_, index) => method(index)).join("");
  const ring = `[] > a\n${methods}[] > b\n  a > @\n${method(299)}`;
  const page = await open(t, write({ "ring.eo": ring }));
  assert.deepEqual(await texts(page, ".gap"), ["290 more steps"]);
  assert.equal((await texts(page, ".number")).at(-1), "300");
  assert.match(await page.textContent(".advice"), /200 of the loop's 300 steps/);
});

test("a step in a library is named, and not quoted", async (t) => {
  const files = { "lib/base.eo": BASE, "src/derived.eo": DERIVED };
  const page = await open(t, write(files, "src", "--library", "lib"));
  assert.match(await page.locator(".source").first().textContent(), /lib\/base.eo:3.*library/);
  assert.deepEqual(await texts(page, "mark"), ["self.run self", "[self] > step"]);
});

test("a loop is drawn although --focus leaves out its objects", async (t) => {
  const files = { "a.eo": `${BASE + DERIVED}[] > other\n` };
  const page = await open(t, write(files, "--focus", "other"));
  assert.deepEqual(await texts(page, ".box.cycle"), ["run", "step"]);
  assert.equal(await page.locator(".picture a").count(), 0);
});

test("files that cannot be read or parsed are findings", async (t) => {
  const page = await open(t, write({ "a.eo": "[] > a\n  [x > y\n", "b.eo": "\0\0\0\x01\x02" }));
  assert.match(await page.textContent(".source"), /\[x > y/);
  await page.locator("#list a", { hasText: "unreadable-input" }).click();
  await page.locator(".kicker", { hasText: "b.eo" }).waitFor();
});

test("without findings it opens at the objects, and shows notices", async (t) => {
  const page = await open(t, write({ "a.eo": `+unlint recursion\n${BASE}` }));
  await shows(page, "No findings");
  assert.deepEqual(await texts(page, "#list b"), ["base"]);
  assert.deepEqual(await texts(page, ".tiles b"), ["base.step"]);
  assert.match(await page.textContent("details"), /1 notice.*a.eo:1.*ignore-file recursion/);
});

test("names, paths and source stay text", async (t) => {
  const markup = "</script><img src=x onerror=console.log(1)>\u202e";
  const source = BASE + DERIVED.replace("self.run self", `self.run self "😀${markup}"`);
  const page = await open(t, write({ "<b id=bold>#%.eo": source, "b.eo": "[] > derived\n" }));
  const shown = `self.run self "😀${markup.replace("\u202e", "\\u{202e}")}"`;
  assert.equal((await texts(page, "mark"))[1], shown);
  await page.locator(".frame text", { hasText: "derived" }).click();
  await shows(page, "derived");
  assert.equal(await page.textContent(".kicker"), "<b id=bold>#%.eo:6");
  assert.equal(await page.locator("img, #bold").count(), 0);
});

test("a mark far along a line is brought into sight", async (t) => {
  const call = `seq "${"😀".repeat(5000)}" (self.run self) "${"y".repeat(5000)}"`;
  const page = await open(t, write({ "a.eo": BASE + DERIVED.replace("self.run self", call) }));
  const line = await page.locator("[data-line='9']").first().textContent();
  assert.match(line, /^…😀+" \(self.run self\) "y+…$/u);
  assert.equal((await texts(page, "mark"))[1], "self.run self");
});
