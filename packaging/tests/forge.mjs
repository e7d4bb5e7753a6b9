// Stands in for GitHub on the loopback address: Odin's repository, and a release of target/dist.

import { once } from "node:events";
import fs from "node:fs";
import http from "node:http";
import path from "node:path";
import {
  commitAll,
  dist,
  environment,
  exits,
  folder,
  GIT,
  platform,
  root,
  version,
} from "./user.mjs";

const SOURCE = [
  ".pre-commit-hooks.yaml",
  "Cargo.lock",
  "Cargo.toml",
  "packaging/action",
  "packaging/install",
  "packaging/pre-commit-hook",
  "packaging/project.sh",
  "src/main.rs",
];

export const tag = `v${version}`;
export const archive = `odin-${version}-${platform}.tar.gz`;

/** `released` is the commit of the tag, and `later` the one after it. */
export async function forge(test) {
  const source = folder();
  for (const name of SOURCE) {
    fs.cpSync(path.join(root, name), path.join(source, name), { recursive: true });
  }
  const released = await commitAll(source, tag);
  const later = await commitAll(source);

  const site = folder();
  const repository = path.join(site, "owner/odin");
  await exits(0, site, [...GIT, "clone", "--bare", source, repository]);
  await exits(0, repository, [...GIT, "update-server-info"]);
  const assets = path.join(repository, "releases/download", tag);
  for (const name of [archive, "SHA256SUMS"]) {
    fs.cpSync(path.join(dist, name), path.join(assets, name));
  }

  const server = http.createServer((request, response) => {
    fs.readFile(path.join(site, new URL(request.url, "http://site").pathname), (error, data) => {
      response.writeHead(error ? 404 : 200).end(data);
    });
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  test.after(() => server.close());
  return { url: `http://127.0.0.1:${server.address().port}`, source, assets, released, later };
}

/** A PATH whose `cargo` prints its arguments, and installs the built binary in place of compiling. */
export function withCargo() {
  const cargo = `#!/usr/bin/env bash
echo "cargo $*"
while [[ $1 != --root ]]; do shift; done
mkdir -p "$2/bin"
tar -xzf "$ARCHIVE" -C "$2/bin" --strip-components=1
`;
  const PATH = folder({ cargo }) + path.delimiter + environment.PATH;
  return { PATH, ARCHIVE: path.join(dist, archive) };
}
