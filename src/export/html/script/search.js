// Finds nodes by name.

import { fileNames, nodes } from "./data.js";

/** @import { Node } from "./data.js" */

/** @type {{ paths: string[], files: string[] } | undefined} */
let lowerCase;

/**
 * The nodes that have each word of the query in their path or in their file's name, best first.
 * An empty query gives the top-level ones.
 * @type {(query: string) => Node[]}
 */
export function search(query) {
  const words = query.toLowerCase().match(/\S+/g);
  if (!words) return nodes.filter((node) => !node.parent);
  lowerCase ??= {
    paths: nodes.map((node) => node.path.toLowerCase()),
    // `string.split` also finds what `string/split.eo` holds.
    files: fileNames.map((name) => `${name} ${name.replace(/[/\\]/g, ".")}`.toLowerCase()),
  };
  const { paths, files } = lowerCase;
  /** @type {Node[][]} */
  const byRank = [[], [], [], [], []];
  nodes.forEach((node, index) => {
    const path = paths[index];
    if (words.every((word) => path.includes(word) || files[node.file].includes(word))) {
      byRank[rank(path, words[0])].push(node);
    }
  });
  return byRank.flat();
}

/**
 * The whole path comes first, then its last names, the last name's part, any part, and the file.
 * @type {(path: string, word: string) => number}
 */
function rank(path, word) {
  const start = path.lastIndexOf(word);
  if (start < 0) return 4;
  const end = start + word.length;
  if (end === path.length && start === 0) return 0;
  if (end === path.length && path[start - 1] === ".") return 1;
  return path.includes(".", end) ? 3 : 2;
}
