// The part of the address after `#`: `finding=2`, or a node's name as the graph's formats spell it.

import { fileNames, nodes, qualifiedPath, report } from "./data.js";

/** @import { Finding, Node } from "./data.js" */

/** @type {Map<string, Node[]>} */
const nodesByPath = new Map();
for (const node of nodes) {
  const namesakes = nodesByPath.get(node.path);
  if (namesakes) namesakes.push(node);
  else nodesByPath.set(node.path, [node]);
}

const findingNumbers = new Map(report.findings.map((finding, index) => [finding, index + 1]));

/** @type {(finding: Finding) => string} */
export function findingAddress(finding) {
  return `#finding=${findingNumbers.get(finding)}`;
}

/** @type {(node: Node) => string} */
export function nodeAddress(node) {
  return `#${encodeURIComponent(uniqueName(node)).replace(/%2F|%3A|%40/g, decodeURIComponent)}`;
}

/**
 * The path, with as much of its place as it takes to be unique.
 * @type {(node: Node) => string}
 */
function uniqueName(node) {
  const everywhere = nodesByPath.get(node.path) ?? [];
  const inFile = everywhere.filter((other) => fileNames[other.file] === fileNames[node.file]);
  const onLine = inFile.filter((other) => other.line === node.line);
  const file = inFile.length < everywhere.length ? `${fileNames[node.file]}:` : "";
  const line = inFile.length > 1 ? `@${node.line}` : "";
  const ordinal = onLine.length > 1 ? `~${onLine.indexOf(node) + 1}` : "";
  return file + node.path + line + ordinal;
}

/**
 * @param {string} hash
 * @returns {{ finding: Finding | undefined } | { name: string, matches: Node[] }}
 */
export function resolve(hash) {
  const number = hash === "" ? 1 : Number(/^#finding=(\d+)$/.exec(hash)?.[1]);
  const finding = report.findings[number - 1];
  if (finding || hash === "") return { finding };
  const name = decoded(hash.slice(1));
  return { name, matches: named(name) };
}

/**
 * The node with this unique name, or else all with this path, or else all with this package and
 * path, or else those whose package and path end in it.
 * @type {(name: string) => Node[]}
 */
function named(name) {
  const bare = name.replace(/@\d+(~\d+)?$/, "");
  const placed = nodes.filter(
    (node) => bare.endsWith(node.path) && [node.path, inItsFile(node)].includes(bare),
  );
  const exact = name !== bare && placed.find((node) => uniqueName(node) === name);
  if (exact) return [exact];
  if (placed.length > 0) return placed;
  const endings = nodes.filter((node) => `.${qualifiedPath(node)}`.endsWith(`.${name}`));
  const whole = endings.filter((node) => qualifiedPath(node) === name);
  return whole.length > 0 ? whole : endings;
}

/** @type {(node: Node) => string} */
function inItsFile(node) {
  return `${fileNames[node.file]}:${node.path}`;
}

/** @type {(text: string) => string} */
function decoded(text) {
  try {
    return decodeURIComponent(text);
  } catch {
    return text;
  }
}
