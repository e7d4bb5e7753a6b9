import assert from "node:assert/strict";
import test from "node:test";
import { forge, tag, withCargo } from "./forge.mjs";
import { commitAll, exits, folder, GIT, MENDED, SLIP, write } from "./user.mjs";

/** A repository with the hook installed, and a function that commits all that has changed in it. */
async function hooked(site, rev, files, variables) {
  const repos = [{ repo: `${site.url}/owner/odin`, rev, hooks: [{ id: "odin" }] }];
  const project = folder({ ".pre-commit-config.yaml": JSON.stringify({ repos }), ...files });
  const env = { PRE_COMMIT_HOME: folder(), ...variables };
  await commitAll(project);
  await exits(0, project, ["pre-commit", "install"], { env });
  const commit = async (status) => {
    await exits(0, project, [...GIT, "add", "."]);
    return exits(status, project, [...GIT, "commit", "--all", "--message=change"], { env });
  };
  return { project, commit };
}

test("the hook takes the release's archive, and refuses the slip", async (t) => {
  const { project, commit } = await hooked(await forge(t), tag);
  write(project, { "README.md": "No EO yet." });
  assert.match(await commit(0), /odin\.+Passed/);
  write(project, { "rent.eo": SLIP });
  assert.match(await commit(1), /never returns/);
  write(project, { "rent.eo": MENDED });
  assert.match(await commit(0), /odin\.+Passed/);
});

test("a commit that only deletes a file is checked, by a build with the lock file", async (t) => {
  const site = await forge(t);
  const files = { "base.eo": "[] > base\n", "heir.eo": "[] > heir\n  base > @\n" };
  const { project, commit } = await hooked(site, site.later, files, withCargo());
  await exits(0, project, [...GIT, "rm", "base.eo"]);
  assert.match(await commit(1), /cargo install --locked[\s\S]*undefined-decoratee/);
});
