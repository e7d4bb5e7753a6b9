// Draws a node between what leads to it and what it leads to.

import { packageOf, qualifiedPath } from "./data.js";
import {
  BOX_HEIGHT,
  boxWidth,
  detour,
  drawArrow,
  drawBox,
  drawFrame,
  FRAME_HEADER,
  FRAME_PADDING,
  forLabel,
  pictureFigure,
} from "./picture.js";

/**
 * @import { Node } from "./data.js"
 * @import { Group, Neighbourhood } from "./neighbours.js"
 * @import { Box, Look, Rectangle } from "./picture.js"
 * @typedef {Box & { look: Look }} Spoke A neighbour, and the look of its arrow.
 * @typedef {{ width: number, height: number }} Size
 * @typedef {{ size: Size, centre: Rectangle, parts: SVGElement[] }} Layout
 */

/** The lists have the rest. */
const MOST_DRAWN = 6;
const PITCH = BOX_HEIGHT + 8;
const PORT_PITCH = 14;
const COLUMN_GAP = 70;
const INDENT = 56;
const SELF_EDGE_ROOM = 28;
const REMARKS = { program: "", test: "test", library: "library" };

/** @type {(around: Neighbourhood, room: number) => HTMLElement} */
export function neighbourhoodPicture({ centre, members, incoming, outgoing, selfEdge }, room) {
  const [before, after] = [incoming, outgoing].map((groups) =>
    groups.flatMap((group) => spokesOf(group, centre)),
  );
  const isBeside = new Set([...before, ...after].map((spoke) => spoke.node));
  const held = members.filter((member) => !isBeside.has(member));
  held.sort((a, b) => Number(b.isOnLoop) - Number(a.isOnLoop));
  const inner = capped(held, (member) => nodeBox(member, member.name));
  const own = nodeBox(centre, centre.path);
  const outer = { ...own, node: null, classes: `${own.classes} chosen` };
  const size = centreSize(outer, inner);
  const top = selfEdge ? SELF_EDGE_ROOM : 0;
  const wide = sideBySide(before, size, after, top);
  const layout = wide.size.width * 0.8 <= room ? wide : stacked(before, size, after, top);
  const parts = [...drawCentre(outer, inner, layout.centre), ...layout.parts];
  if (selfEdge) {
    const [x, y] = [layout.centre.x + layout.centre.width - 16, layout.centre.y];
    parts.push(drawArrow(selfEdge, `M${x - 32} ${y}c0 -32 32 -38 32 -2`));
  }
  return pictureFigure(`The neighbours of ${centre.path}`, layout.size, parts);
}

/** @type {(node: Node, title: string) => Box} */
function nodeBox(node, title) {
  const remark = node.kind === "redefinition" ? "redefined" : REMARKS[node.origin];
  const classes = `${node.kind} ${node.origin}${node.isOnLoop ? " cycle" : ""}`;
  return { title: node.isOnLoop ? `${title} ↻` : title, remark, classes, node };
}

/** @type {<T>(items: T[], box: (item: T) => Box) => Box[]} */
function capped(items, box) {
  if (items.length <= MOST_DRAWN) return items.map(box);
  const title = `${(items.length - MOST_DRAWN + 1).toLocaleString("en")} more below`;
  return [...items.slice(0, MOST_DRAWN - 1).map(box), { title, classes: "gap" }];
}

/** @type {(group: Group, centre: Node) => Spoke[]} */
function spokesOf({ kind, neighbours }, centre) {
  const boxes = capped(neighbours, ({ node, forObjects }) => {
    const box = nodeBox(node, node.origin === "library" ? qualifiedPath(node) : node.path);
    const isForeign = !["", packageOf(centre)].includes(packageOf(node));
    const home = isForeign ? `in ${packageOf(node)}` : "";
    return { ...box, remark: forLabel(forObjects) || box.remark || home };
  });
  return boxes.map((box, index) => ({
    ...box,
    look: { kind, isOnLoop: neighbours[index].isOnLoop },
  }));
}

/** @type {(boxes: Box[]) => number} */
function widest(boxes) {
  return Math.max(0, ...boxes.map(boxWidth));
}

/** @type {(outer: Box, inner: Box[]) => Size} */
function centreSize(outer, inner) {
  const width = Math.max(110, boxWidth(outer), widest(inner) + 2 * FRAME_PADDING);
  if (inner.length === 0) return { width, height: BOX_HEIGHT + 2 * FRAME_PADDING };
  return { width, height: FRAME_HEADER + inner.length * PITCH + 4 };
}

/** @type {(outer: Box, inner: Box[], at: Rectangle) => SVGElement[]} */
function drawCentre(outer, inner, at) {
  if (inner.length === 0) return [drawBox(outer, at)];
  const [x, width] = [at.x + FRAME_PADDING, at.width - 2 * FRAME_PADDING];
  const boxes = inner.map((box, index) =>
    drawBox(box, { x, y: at.y + FRAME_HEADER + index * PITCH, width, height: BOX_HEIGHT }),
  );
  return [drawFrame(outer, at), ...boxes];
}

/** @type {(before: Spoke[], least: Size, after: Spoke[], top: number) => Layout} */
function sideBySide(before, least, after, top) {
  const ports = Math.max(before.length, after.length) + 1;
  const size = { ...least, height: Math.max(least.height, ports * PORT_PITCH) };
  const height = Math.max(size.height + 2 * top, before.length * PITCH, after.length * PITCH);
  /** @type {(spokes: Spoke[]) => number} */
  const roomFor = (spokes) => (spokes.length > 0 ? widest(spokes) + COLUMN_GAP : 0);
  const centre = { x: roomFor(before), y: (height - size.height) / 2, ...size };
  const right = centre.x + size.width;
  /** @type {(spokes: Spoke[], x: number) => SVGElement[]} */
  const column = (spokes, x) =>
    spokes.flatMap((spoke, index) => {
      const offset = index - (spokes.length - 1) / 2;
      const y = height / 2 + offset * PITCH;
      const port = height / 2 + offset * Math.min(PITCH, (size.height - 12) / spokes.length);
      const at = { x, y: y - BOX_HEIGHT / 2, width: widest(spokes), height: BOX_HEIGHT };
      const path = spokes === before ? curve(at.width, y, port) : curve(right, port, y);
      return [drawBox(spoke, at), drawArrow(spoke.look, path)];
    });
  const parts = [...column(before, 0), ...column(after, right + COLUMN_GAP)];
  return { size: { width: right + roomFor(after), height }, centre, parts };
}

/**
 * A path across the gap between two columns. It ends straight, so that its head sits well.
 * @type {(x: number, from: number, to: number) => string}
 */
function curve(x, from, to) {
  const middle = x + COLUMN_GAP / 2 - 6;
  return `M${x} ${from}C${middle} ${from} ${middle} ${to} ${x + COLUMN_GAP - 12} ${to}h10`;
}

/**
 * For a narrow window. Calls and decorations each have a lane down the left side.
 * @type {(before: Spoke[], size: Size, after: Spoke[], top: number) => Layout}
 */
function stacked(before, size, after, top) {
  const width = Math.max(widest(before), widest(after), size.width);
  const y = before.length * PITCH + (before.length > 0 ? 12 : 0) + top;
  const centre = { x: INDENT, y, width, height: size.height };
  const below = y + size.height + 20;
  /** @type {(spokes: Spoke[], start: number) => SVGElement[]} */
  const column = (spokes, start) =>
    spokes.flatMap((spoke, index) => {
      const at = { x: INDENT, y: start + index * PITCH, width, height: BOX_HEIGHT };
      const side = at.y + BOX_HEIGHT / 2;
      // Decorations stand first in each column, so they are the outer ones only above the centre.
      const isOuter = (spoke.look.kind === "decorates") === (spokes === before);
      const [lane, inset] = isOuter ? [0, 24] : [20, 10];
      const path =
        spokes === before
          ? detour([INDENT, side], lane, [INDENT - 2, y + inset])
          : detour([INDENT, y + size.height - inset], lane, [INDENT - 2, side]);
      return [drawBox(spoke, at), drawArrow(spoke.look, path)];
    });
  const height = after.length > 0 ? below + after.length * PITCH : y + size.height;
  // Where arrows share a lane the step of a loop lies on top.
  const parts = [...column(before, 0), ...column(after, below)];
  parts.sort((a, b) => Number(a.matches(".arrow.cycle")) - Number(b.matches(".arrow.cycle")));
  return { size: { width: INDENT + width, height }, centre, parts };
}
