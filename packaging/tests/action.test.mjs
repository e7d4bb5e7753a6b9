import assert from "node:assert/strict";
import fs from "node:fs";
import path from "node:path";
import test from "node:test";
import { parse } from "yaml";
import { archive, forge, tag, withCargo } from "./forge.mjs";
import { mirror, NEEDS_LIBRARY } from "./library.mjs";
import { exits, folder, MENDED, read, root, SLIP } from "./user.mjs";

const action = parse(read(root, "action.yml"));
const home = await mirror();

/**
 * Runs the action's shell steps as a runner with an empty cache does, and gives the log. All must
 * pass but the one called `last`, which must end with `status`.
 */
async function runAction(site, project, { ref = tag, inputs, env, last = "Run Odin", status = 1 }) {
  const temp = folder();
  const context = {
    "github.action_ref": ref,
    "github.action_repository": "owner/odin",
    "github.server_url": site.url,
    "runner.temp": temp,
  };
  for (const [name, input] of Object.entries(action.inputs)) {
    context[`inputs.${name}`] = { "pull-from": home, ...inputs }[name] ?? input.default;
  }
  const expand = (text) =>
    text.replace(/\$\{\{ (.*?) \}\}/g, (_, name) => context[name] ?? assert.fail(name));

  let log = "";
  for (const step of action.runs.steps.filter((it) => it.run)) {
    const outputs = path.join(folder({ outputs: "" }), "outputs");
    const variables = {
      GITHUB_ACTION_PATH: site.source,
      GITHUB_OUTPUT: outputs,
      RUNNER_TEMP: temp,
    };
    for (const [name, value] of Object.entries(step.env)) variables[name] = expand(value);
    const cwd = path.join(project, expand(step["working-directory"] ?? "."));
    const bash = ["bash", "--noprofile", "--norc", "-eo", "pipefail", "-c", step.run];
    const options = { env: { ...variables, GITHUB_WORKSPACE: project, ...env } };
    log += await exits(step.name === last ? status : 0, cwd, bash, options);
    if (step.name === last) return log;
    for (const [, name, value] of read(outputs).matchAll(/^(.*?)=(.*)$/gm)) {
      context[`steps.${step.id}.outputs.${name}`] = value;
    }
  }
  assert.fail(`There is no step "${last}".`);
}

const INSTALL_FAILS = { last: "Install Odin", status: 2 };

test("the tag and its commit take the archive, and annotate the loop", async (t) => {
  const site = await forge(t);
  for (const ref of [tag, site.released]) {
    const project = folder({ "app/rent.eo": SLIP });
    const inputs = { sarif: "my report.sarif", "working-directory": "app" };
    assert.match(await runAction(site, project, { ref, inputs }), /^::error .*file=app\/rent.eo/m);
    assert.equal(JSON.parse(read(project, "app/my report.sarif")).runs[0].results.length, 1);
  }
});

test("an archive that does not match its sum, or has none, is refused", async (t) => {
  const site = await forge(t);
  const options = { ...INSTALL_FAILS, env: withCargo() };
  fs.appendFileSync(path.join(site.assets, archive), "more");
  assert.match(await runAction(site, folder(), options), /does not match its sum/);
  fs.rmSync(path.join(site.assets, "SHA256SUMS"));
  assert.match(await runAction(site, folder(), options), /has no SHA256SUMS/);
});

test("what has no archive is compiled, with the lock file", async (t) => {
  const site = await forge(t);
  const project = folder({ "rent.eo": SLIP });
  const compiles = async (ref) =>
    assert.match(
      await runAction(site, project, { ref, env: withCargo() }),
      /cargo install --locked/,
    );
  await compiles("main");
  await compiles(site.later);
  fs.rmSync(site.assets, { recursive: true });
  await compiles(tag);
  assert.match(await runAction(site, project, INSTALL_FAILS), /needs cargo/);
});

test("paths keep their backslashes and quotes, and run nothing", async (t) => {
  const site = await forge(t);
  const names = ["a\\b.eo", "c d.eo", "e f.eo", "it's.eo", "$(false);*.eo"];
  const project = folder(Object.fromEntries(names.map((name) => [name, MENDED])));
  const paths = `a\\b.eo 'c d.eo'\ne\\ f.eo "it's.eo" $(false);*.eo`;
  const log = await runAction(site, project, { inputs: { paths }, status: 0 });
  assert.match(log, /Checked 5 files/);
  const unclosed = { inputs: { paths: "it's.eo" }, status: 2 };
  assert.match(await runAction(site, project, unclosed), /never closed/);
});

test("the library is pulled, and a failed pull only warns", async (t) => {
  const site = await forge(t);
  const project = folder({ "halvings.eo": NEEDS_LIBRARY });
  assert.match(await runAction(site, project, {}), /::error .*file=halvings.eo/);
  const failing = { inputs: { "pull-from": folder() }, status: 0 };
  assert.match(await runAction(site, project, failing), /::warning title=Odin::Could not pull/);
});
