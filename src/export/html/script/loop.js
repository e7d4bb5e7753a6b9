// Draws a finding's loop: its steps from top to bottom, each in the frame of its object.

import { edges, nodes } from "./data.js";
import { svg } from "./dom.js";
import {
  BOX_HEIGHT,
  boxWidth,
  clipped,
  detour,
  drawArrow,
  drawBox,
  drawFrame,
  FRAME_HEADER,
  FRAME_PADDING,
  forLabel,
  pictureFigure,
  textWidth,
} from "./picture.js";

/**
 * @import { Finding, Node } from "./data.js"
 * @import { Box, Look } from "./picture.js"
 * @typedef {Box & { holder: Box | null, number: string, label: string, y: number }} Row
 *   A step. Its number and label stand on the arrow that leaves it.
 * @typedef {{ box: Box, y: number, height: number }} Frame
 */

const MOST_ROWS = 12;
const ROW_GAP = 40;
const LANE = 16;
/** Arrows run this far from the right side of the boxes, clear of the frames' titles. */
const SHAFT = 24;

/** @type {(finding: Finding) => HTMLElement} */
export function loopPicture(finding) {
  const rows = rowsOf(finding);
  const { frames, height } = stack(rows);
  const titles = frames.map((frame) => textWidth(frame.box.title) + 2 * SHAFT);
  const width = Math.max(...rows.map(boxWidth), ...titles);
  const decorations = decorationsAmong(frames).sort((a, b) => distance(a) - distance(b));
  const left = decorations.length > 0 ? (decorations.length + 1) * LANE : 0;
  const x = left + FRAME_PADDING;
  const frameWidth = width + 2 * FRAME_PADDING;
  /** @type {Look} */
  const look = { kind: finding.isDecoration ? "decorates" : "call", isOnLoop: true };
  const steps = drawSteps(rows, look, x + width);
  return pictureFigure("The loop", { width: steps.right, height }, [
    ...frames.map(({ box, y, height }) =>
      drawFrame(box, { x: left, y, width: frameWidth, height }),
    ),
    ...decorations.map(([from, to], lane) => drawDecoration(from, to, left, lane)),
    ...rows.map((row) => drawBox(row, { x, y: row.y, width, height: BOX_HEIGHT })),
    ...steps.parts,
  ]);
}

/**
 * Of a long loop it keeps both ends, where the loop closes.
 * @type {(finding: Finding) => Row[]}
 */
function rowsOf({ chain }) {
  const loopEdges = edges.filter((edge) => edge.isOnLoop && edge.forObjects.length > 0);
  /** @type {(index: number) => Node | null} */
  const nodeAt = (index) => nodes[chain[index % chain.length].node ?? -1] ?? null;
  /** @type {(index: number) => Row} */
  const row = (index) => {
    const { name, holder } = chain[index];
    const [node, next] = [nodeAt(index), nodeAt(index + 1)];
    const redirected = loopEdges.find((edge) => edge.from === node && edge.to === next);
    return {
      title: name,
      remark: node?.kind === "redefinition" ? "redefined" : "",
      classes: "cycle",
      node,
      holder: holder === null ? null : { title: holder, classes: "", node: node?.parent },
      number: chain.length > 1 ? String(index + 1) : "",
      label: forLabel(redirected?.forObjects ?? []),
      y: 0,
    };
  };
  const indices = [...chain.keys()];
  if (chain.length <= MOST_ROWS) return indices.map(row);
  const half = MOST_ROWS / 2 - 1;
  const title = `${(chain.length - 2 * half).toLocaleString("en")} more steps`;
  const gap = { title, classes: "gap", holder: null, number: "", label: "", y: 0 };
  return [...indices.slice(0, half).map(row), gap, ...indices.slice(-half).map(row)];
}

/**
 * Sets each row's `y`. Rows that follow each other in one object share a frame.
 * @type {(rows: Row[]) => { frames: Frame[], height: number }}
 */
function stack(rows) {
  /** @type {Frame[]} */
  const frames = [];
  let bottom = -ROW_GAP;
  rows.forEach((row, index) => {
    const above = rows[index - 1];
    const { holder } = row;
    const opens = holder?.title !== above?.holder?.title || holder?.node !== above?.holder?.node;
    row.y = opens || !above ? bottom + ROW_GAP : above.y + BOX_HEIGHT + ROW_GAP;
    if (holder && opens) {
      frames.push({ box: holder, y: row.y, height: 0 });
      row.y += FRAME_HEADER;
    }
    bottom = row.y + BOX_HEIGHT + (holder ? FRAME_PADDING : 0);
    const frame = frames.at(-1);
    if (holder && frame) frame.height = bottom - frame.y;
  });
  return { frames, height: bottom };
}

/**
 * Each frame with the nearest one that it decorates, directly or through other objects.
 * @type {(frames: Frame[]) => [Frame, Frame][]}
 */
function decorationsAmong(frames) {
  /** @type {Map<Node, Node[]>} */
  const decoratees = new Map();
  for (const { kind, from, to } of edges) {
    if (kind === "decorates") decoratees.set(from, [to].concat(decoratees.get(from) ?? []));
  }
  /** @type {(object: Node) => Frame | undefined} */
  const frameOf = (object) => frames.find((frame) => frame.box.node === object);
  return frames.flatMap((from) => {
    const start = from.box.node;
    if (!start || frameOf(start) !== from) return [];
    const reached = new Set([start]);
    for (const object of reached) {
      const to = frameOf(object);
      if (to && to !== from) return [[from, to]];
      for (const next of decoratees.get(object) ?? []) reached.add(next);
    }
    return [];
  });
}

/** @type {(pair: [Frame, Frame]) => number} */
function distance([from, to]) {
  return Math.abs(from.y - to.y);
}

/**
 * An arrow in an outer lane meets its frames further from each other, so that few cross.
 * @type {(from: Frame, to: Frame, edge: number, lane: number) => SVGElement}
 */
function drawDecoration(from, to, edge, lane) {
  const inset = LANE * (1 + (lane % 4));
  /** @type {(frame: Frame, other: Frame) => [number, number]} */
  const port = ({ y, height }, other) => [edge, other.y < y ? y + inset : y + height - inset];
  const path = detour(port(from, to), edge - (lane + 2) * LANE, port(to, from));
  return drawArrow({ kind: "decorates", isOnLoop: false }, path);
}

/**
 * The arrows down from row to row, and the one that leads back up.
 * @type {(rows: Row[], look: Look, edge: number) => { parts: SVGElement[], right: number }}
 */
function drawSteps(rows, look, edge) {
  const x = edge - SHAFT;
  const last = rows[rows.length - 1];
  const labelEnds = rows.slice(0, -1).map((row) => x + 2 * LANE + textWidth(row.label, 11));
  const lane = Math.max(edge + FRAME_PADDING + 2 * LANE, ...labelEnds);
  const parts = rows.slice(1).flatMap((below, index) => {
    const row = rows[index];
    const start = row.y + BOX_HEIGHT;
    const y = start + (below.y - start > ROW_GAP && row.holder ? FRAME_PADDING + ROW_GAP / 2 : 15);
    return [drawArrow(look, `M${x} ${start}V${below.y - 2}`), ...drawTag(row, x, y)];
  });
  const [from, to] = [last.y + BOX_HEIGHT - 9, rows[0].y + 9];
  parts.push(drawArrow(look, detour([edge, from], lane, [edge + 2, to])));
  parts.push(...drawTag(last, lane, (from + to) / 2));
  return { parts, right: lane + LANE + textWidth(last.label, 11) };
}

/** @type {(row: Row, x: number, y: number) => SVGElement[]} */
function drawTag({ number, label }, x, y) {
  const width = Math.max(20, textWidth(number, 12) + 8);
  const disc = svg("rect", { x: x - width / 2, y: y - 10, width, height: 20, rx: 10 });
  const tag = svg("g", { class: "number" }, disc, svg("text", { x, y: y + 4 }, number));
  const remark = svg("text", { class: "remark label", x: x + LANE, y: y + 4 }, clipped(label));
  return number ? [tag, remark] : [remark];
}
