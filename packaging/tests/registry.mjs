// An npm registry on the loopback address, which has the packages of target/dist.

import { once } from "node:events";
import fs from "node:fs";
import http from "node:http";
import path from "node:path";
import { dist, exits } from "./user.mjs";

export async function registry(test) {
  const bodies = new Map();
  const server = http.createServer(({ url }, response) => {
    response.writeHead(bodies.has(url) ? 200 : 404).end(bodies.get(url));
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  test.after(() => server.close());
  const address = `http://127.0.0.1:${server.address().port}`;

  for (const file of fs.readdirSync(dist).filter((it) => it.endsWith(".tgz"))) {
    const manifest = JSON.parse(
      await exits(0, dist, ["tar", "-xOf", file, "package/package.json"]),
    );
    const { name, version } = manifest;
    const versions = { [version]: { ...manifest, dist: { tarball: `${address}/${file}` } } };
    bodies.set(`/${name}`, JSON.stringify({ name, "dist-tags": { latest: version }, versions }));
    bodies.set(`/${file}`, fs.readFileSync(path.join(dist, file)));
  }
  return address;
}
