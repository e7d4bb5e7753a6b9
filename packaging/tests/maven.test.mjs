import assert from "node:assert/strict";
import fs from "node:fs";
import path from "node:path";
import test from "node:test";
import { pathToFileURL } from "node:url";
import { dist, exits, folder, MENDED, read, root, SLIP, version, write } from "./user.mjs";

// Maven never fetches a version twice, so an earlier build of this one has to go.
const local = path.join(root, "target/maven-tests");
fs.rmSync(path.join(local, "io/github/odin-eo"), { recursive: true, force: true });
const repository = pathToFileURL(path.join(dist, "maven")).href;

function mvn(status, project, ...args) {
  const flags = ["-B", "-ntp", `-Dmaven.repo.local=${local}`, `-Dodin.repository=${repository}`];
  const env = { MAVEN_OPTS: "-XX:TieredStopAtLevel=1 -XX:+UseSerialGC" };
  return exits(status, project, ["mvn", ...flags, ...args], { env });
}

const pom = (name, body) => `<project><modelVersion>4.0.0</modelVersion>
  <groupId>example</groupId><artifactId>${name}</artifactId><version>1</version>
  <packaging>pom</packaging>${body}</project>`;

const PARENT =
  "<parent><groupId>example</groupId><artifactId>all</artifactId><version>1</version></parent>";

/** A parent that declares both plugins. EO's goals are bound to no phase, which saves minutes. */
function reactor(modules, files) {
  const parent = `<modules>${modules.map((it) => `<module>${it}</module>`).join("")}</modules>
    <properties><eo.version>0.60.0</eo.version></properties>
    <pluginRepositories>
      <pluginRepository><id>odin</id><url>${repository}</url></pluginRepository>
    </pluginRepositories>
    <build><plugins>
      <plugin>
        <groupId>io.github.odin-eo</groupId><artifactId>odin-maven-plugin</artifactId>
        <version>${version}</version>
        <executions><execution><phase>validate</phase><goals><goal>check</goal></goals></execution></executions>
      </plugin>
      <plugin>
        <groupId>org.eolang</groupId><artifactId>eo-maven-plugin</artifactId>
        <version>\${eo.version}</version>
      </plugin>
    </plugins></build>`;
  const poms = Object.fromEntries(modules.map((it) => [`${it}/pom.xml`, pom(it, PARENT)]));
  return folder({ "pom.xml": pom("all", parent), ...poms, ...files });
}

const single = (files) => reactor([], { "src/main/eo/rent.eo": SLIP, ...files });

test("each module of a parallel build is checked as Maven configures it", async () => {
  const registers = (id, sources) => `<execution><id>${id}</id><phase>none</phase>
    <goals><goal>register</goal></goals><configuration>${sources}</configuration></execution>`;
  const compiler = `<build><plugins><plugin>
    <groupId>org.eolang</groupId><artifactId>eo-maven-plugin</artifactId>
    <configuration><sourcesDir>\${project.basedir}/-code</sourcesDir></configuration>
    <executions>${registers("main", "")}${registers("test", "<sourcesDir>checks</sourcesDir>")}</executions>
    </plugin></plugins></build>`;
  const project = reactor(["plain", "moved", "property", "pinned", "java"], {
    "plain/src/main/eo/rent.eo": SLIP,
    "moved/pom.xml": pom("moved", PARENT + compiler),
    "moved/-code/rent.eo": SLIP,
    "moved/checks/other.eo": "[] > other\n",
    "moved/src/main/eo/unused.eo": "[ broken",
    "property/pom.xml": pom(
      "property",
      `${PARENT}<properties><eo.sourcesDir>eo</eo.sourcesDir></properties>`,
    ),
    "property/eo/rent.eo": SLIP,
    "pinned/odin.toml": Buffer.from('\ufeffeo-version = "0.59.5"\n', "utf16le"),
    "pinned/src/main/eo/rent.eo": SLIP,
    "java/src/main/eo/README": "",
  });
  const flags = ["-Deo.version=0.59.9", "-Dodin.sarif=target/odin.sarif"];
  const log = await mvn(1, project, "-T3", "--fail-at-end", ...flags, "validate");
  assert.match(log, /java \.+ SUCCESS/);
  assert.match(log, /project moved: .*Checked 2 files: 1 error/);
  for (const [module, file] of Object.entries({
    plain: "src/main/eo/rent.eo",
    moved: "-code/rent.eo",
    property: "eo/rent.eo",
    pinned: "src/main/eo/rent.eo",
  })) {
    const [result] = JSON.parse(read(project, module, "target/odin.sarif")).runs[0].results;
    assert.equal(result.locations[0].physicalLocation.artifactLocation.uri, file);
  }
  // The command that replays a finding shows the release, in each module but the pinned one.
  assert.equal(log.match(/--eo-version=0\.59\.9/g).length, 3);
});

test("odin.toml is honoured, and failOn wins over it", async () => {
  const project = single({ "odin.toml": 'fail-on = "never"\n' });
  assert.match(await mvn(0, project, "validate"), /never returns/);
  assert.match(await mvn(1, project, "-Dodin.failOn=error", "validate"), /Odin has findings/);
});

test("skip runs nothing", async () => {
  assert.match(await mvn(0, single(), "-Dodin.skip", "odin:check"), /Skipped\./);
});

test("a bad setting is explained", async () => {
  const log = await mvn(1, single(), "-Dodin.failOn=often", "validate");
  assert.match(log, /often[\s\S]*warning[\s\S]*could not check everything/);
});

test("a platform with no binary is told to name its own", async () => {
  const project = single({ odin: '#!/bin/sh\necho "mine got $1"\n' });
  // Offline, so that no other repository is asked for it.
  const other = ["--offline", "-Dos.arch=mips", "validate"];
  assert.match(await mvn(1, project, ...other), /no binary of Odin for \w+-mips.*odin\.executable/);
  assert.match(await mvn(0, project, "-Dodin.executable=odin", ...other), /mine got analyze/);
});

test("with the real EO, the slip fails the build before any test, and its mending passes", async () => {
  const project = folder({
    "pom.xml": read(root, "eo-samples/rental/pom.xml"),
    "src/main/eo/rent.eo": SLIP,
  });
  const flags = [`-Deo.cache=${folder()}`, "test"];
  const failed = await mvn(1, project, ...flags);
  assert.match(failed, /:transpile[\s\S]*`rent.charges-a-started-week` never returns/);
  assert.doesNotMatch(failed, /surefire/);

  write(project, { "src/main/eo/rent.eo": MENDED });
  assert.match(
    await mvn(0, project, ...flags),
    /no findings[\s\S]*Tests run: 2, Failures: 0, Errors: 0/,
  );
});
