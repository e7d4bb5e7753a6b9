// Finds nodes by name.

import { fileNames, nodes, qualifiedPath } from "./data.js";

/** @import { Node } from "./data.js" */

/** @type {{ paths: string[], files: string[] } | undefined} */
let lowerCase;

/**
 * The nodes that have each word of the query in their package and path, or in their file's name,
 * best first. An empty query gives the top-level ones.
 * @type {(query: string) => Node[]}
 */
export function search(query) {
  const words = query.toLowerCase().match(/\S+/g);
  if (!words) return nodes.filter((node) => !node.parent);
  lowerCase ??= {
    paths: nodes.map((node) => qualifiedPath(node).toLowerCase()),
    files: fileNames.map((name) => name.toLowerCase()),
  };
  const { paths, files } = lowerCase;
  const lackedByFile = files.map((name) => words.filter((word) => !name.includes(word)));
  /** @type {Node[][]} */
  const byRank = [[], [], [], [], []];
  nodes.forEach((node, index) => {
    const path = paths[index];
    if (lackedByFile[node.file].every((word) => path.includes(word))) {
      byRank[rank(path, path.length - node.path.length, words[0])].push(node);
    }
  });
  // `flat` takes many times as long.
  return byRank.reduce((better, worse) => better.concat(worse));
}

/**
 * The whole path comes first, then its last names, the last name's part, any part, and last the
 * package or the file.
 * @type {(path: string, packageEnd: number, word: string) => number}
 */
function rank(path, packageEnd, word) {
  if (path.endsWith(word)) {
    const start = path.length - word.length;
    if (start === 0 || start === packageEnd) return 0;
    if (path[start - 1] === ".") return 1;
  }
  const start = path.indexOf(word, Math.max(0, packageEnd - word.length + 1));
  if (start < 0) return 4;
  return path.includes(word, path.lastIndexOf(".") - word.length + 1) ? 2 : 3;
}
