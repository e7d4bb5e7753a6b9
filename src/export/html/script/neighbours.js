// Who a node's neighbours are.

import { edges, nodes, packageOf, qualifiedPath } from "./data.js";

/**
 * @import { Edge, Node } from "./data.js"
 * @typedef {object} Neighbour
 * @property {Node} node
 * @property {boolean} isOnLoop Whether an edge to it is a step of a loop.
 * @property {Node[]} forObjects
 * @typedef {object} Group
 * @property {string} heading
 * @property {Edge["kind"]} kind
 * @property {Neighbour[]} neighbours Those on a loop come first.
 * @typedef {object} Neighbourhood
 * @property {Node} centre
 * @property {Node[]} members With the files of the package that has its name.
 * @property {Group[]} incoming
 * @property {Group[]} outgoing
 * @property {Edge | undefined} selfEdge
 */

/**
 * A call that enters or leaves the centre counts as its own, whichever part of it takes part.
 * @type {(centre: Node) => Neighbourhood}
 */
export function neighbourhoodOf(centre) {
  /** @type {(node: Node | null) => boolean} */
  const isInside = (node) => node !== null && (node === centre || isInside(node.parent));
  const inside = new Set(nodes.filter((node) => node.file === centre.file && isInside(node)));
  /** @type {(heading: string, kind: Edge["kind"], near: "from" | "to") => Group} */
  const group = (heading, kind, near) => {
    const far = near === "from" ? "to" : "from";
    const touching = edges.filter((edge) => {
      if (edge.kind !== kind || edge[far] === centre) return false;
      const crosses = kind === "call" && inside.has(edge[near]) && !inside.has(edge[far]);
      return edge[near] === centre || crosses;
    });
    return { heading, kind, neighbours: mergeBy(far, touching) };
  };
  const ownPackage = qualifiedPath(centre);
  const packaged = nodes.filter((node) => !node.parent && packageOf(node) === ownPackage);
  return {
    centre,
    members: nodes.filter((node) => node.parent === centre).concat(packaged),
    incoming: [group("Decorated by", "decorates", "to"), group("Called by", "call", "to")],
    outgoing: [group("Decorates", "decorates", "from"), group("Calls", "call", "from")],
    selfEdge: edges.find((edge) => edge.from === centre && edge.to === centre),
  };
}

/** @type {(end: "from" | "to", touching: Edge[]) => Neighbour[]} */
function mergeBy(end, touching) {
  /** @type {Map<Node, Neighbour>} */
  const merged = new Map();
  for (const { [end]: node, isOnLoop, forObjects } of touching) {
    const known = merged.get(node);
    if (known) {
      known.isOnLoop ||= isOnLoop;
      // One call that always lands there is enough to drop the condition.
      if (forObjects.length === 0) known.forObjects = forObjects;
    } else {
      merged.set(node, { node, isOnLoop, forObjects });
    }
  }
  return [...merged.values()].sort((a, b) => Number(b.isOnLoop) - Number(a.isOnLoop));
}
