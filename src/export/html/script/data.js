// What Odin wrote into the page. `findings.rs` and `tables.rs` write these shapes.

import { unpack } from "./unpack.js";

/**
 * @typedef {object} Place Lines and columns count from 1, and columns count characters.
 * @property {number} file
 * @property {number} line
 * @property {number} column
 * @property {number} endColumn
 *
 * @typedef {object} Quote A remark on a place, with the lines to show around it.
 * @property {string} text
 * @property {Place} place
 * @property {[number, number]} lines
 *
 * @typedef {object} Step
 * @property {string} name
 * @property {string | null} holder
 * @property {number | null} node Null if the graph was narrowed and lacks it.
 *
 * @typedef {object} Finding
 * @property {string} rule
 * @property {"error" | "warning" | "note"} severity
 * @property {string} message
 * @property {string | null} object
 * @property {Place} place
 * @property {Step[]} chain
 * @property {boolean} isDecoration Whether each step decorates the next, and does not call it.
 * @property {Quote[]} quotes
 * @property {string[]} help
 * @property {string | null} witness The command that evaluates it.
 *
 * @typedef {object} Recursion
 * @property {"hangs" | "unknown" | "ends"} verdict
 * @property {string} sentence
 * @property {number[]} nodes
 *
 * @typedef {object} Report
 * @property {string} summary
 * @property {Finding[]} findings
 * @property {string[]} notices
 * @property {Recursion[]} recursions The worst come first.
 *
 * @typedef {object} Node An object, a method or a function.
 * @property {string} name
 * @property {string} path Inside its file.
 * @property {"object" | "function" | "redefinition"} kind
 * @property {"program" | "test" | "library"} origin
 * @property {Node | null} parent
 * @property {number} file
 * @property {number} line
 * @property {number} lastLine
 * @property {boolean} isOnLoop
 *
 * @typedef {object} Edge
 * @property {Node} from
 * @property {Node} to
 * @property {"call" | "decorates"} kind
 * @property {boolean} isOnLoop
 * @property {Node[]} forObjects The objects whose redefinition makes the call land in `to`.
 *
 * @typedef {[string, Node["kind"], number | null, number, number, number, boolean, Node["origin"]]} NodeRow
 * @typedef {[number, number, Edge["kind"], boolean, number[]]} EdgeRow
 *
 * @typedef {object} Packed Each string is packed.
 * @property {string} report
 * @property {{ files: string, nodes: string, excerpts: string }[]} blocks
 * @property {string[]} edges
 * @property {number} filesPerBlock
 * @property {number} longestExcerpt
 */

/** @type {Packed} */
const packed = JSON.parse(document.getElementById("data")?.textContent ?? "");

export const report = /** @type {Report} */ (unpack(packed.report));
const files = packed.blocks.flatMap((it) => /** @type {[string, string][]} */ (unpack(it.files)));
export const fileNames = files.map(([name]) => name);
export const nodes = readNodes(
  packed.blocks.flatMap((it) => /** @type {NodeRow[]} */ (unpack(it.nodes))),
);
export const edges = /** @type {EdgeRow[]} */ (packed.edges.flatMap(unpack)).map(readEdge);
export const { longestExcerpt } = packed;

/** @type {(rows: NodeRow[]) => Node[]} */
function readNodes(rows) {
  /** @type {Node[]} */
  const read = [];
  /** @type {(index: number) => Node} */
  const node = (index) => {
    if (read[index]) return read[index];
    const [name, kind, holder, file, line, lastLine, isOnLoop, origin] = rows[index];
    const parent = holder === null ? null : node(holder);
    const path = parent ? `${parent.path}.${name}` : name;
    read[index] = { name, path, kind, origin, parent, file, line, lastLine, isOnLoop };
    return read[index];
  };
  return rows.map((_, index) => node(index));
}

/** @type {(row: EdgeRow) => Edge} */
function readEdge([from, to, kind, isOnLoop, objects]) {
  const forObjects = objects.map((object) => nodes[object]);
  return { from: nodes[from], to: nodes[to], kind, isOnLoop, forObjects };
}

/** @type {(string | null)[][]} */
const excerptBlocks = [];

/**
 * @param {number} file
 * @returns {string[] | null} Its lines, empty where they were left out. Null for a library.
 */
export function linesOf(file) {
  const block = Math.floor(file / packed.filesPerBlock);
  const { excerpts } = packed.blocks[block];
  excerptBlocks[block] ??= /** @type {(string | null)[]} */ (unpack(excerpts));
  return excerptBlocks[block][file % packed.filesPerBlock]?.split("\n") ?? null;
}

/**
 * @param {Node} node
 * @param {{ file: number, line: number }} place
 * @returns {boolean}
 */
export function covers(node, { file, line }) {
  return node.file === file && node.line <= line && line <= node.lastLine;
}

/**
 * Empty if its file has none.
 * @type {(node: Node) => string}
 */
export function packageOf(node) {
  return files[node.file][1];
}

/** @type {(node: Node) => string} */
export function qualifiedPath(node) {
  return packageOf(node) ? `${packageOf(node)}.${node.path}` : node.path;
}

/** @type {(at: { file: number, line: number }) => string} */
export function fileAndLine({ file, line }) {
  return `${fileNames[file]}:${line}`;
}
