// The parts that every picture is made of.

import { nodeAddress } from "./address.js";
import { fileAndLine } from "./data.js";
import { html, printable, svg } from "./dom.js";

/**
 * @import { Edge, Node } from "./data.js"
 * @typedef {{ x: number, y: number, width: number, height: number }} Rectangle
 * @typedef {Pick<Edge, "kind" | "isOnLoop">} Look
 * @typedef {object} Box
 * @property {string} title
 * @property {string} [remark] A second, smaller line.
 * @property {string} classes
 * @property {Node | null} [node] Where a click leads.
 */

export const BOX_HEIGHT = 40;
export const FRAME_HEADER = 30;
export const FRAME_PADDING = 12;

const MARGIN = 6;
const LONGEST_TITLE = 30;
const ruler = document.createElement("canvas").getContext("2d");

/**
 * Keeps the end, where a path has its own name.
 * @type {(text: string) => string}
 */
export function clipped(text) {
  const characters = Array.from(printable(text));
  if (characters.length <= LONGEST_TITLE) return text;
  return `…${characters.slice(1 - LONGEST_TITLE).join("")}`;
}

/** @type {(text: string, size?: number) => number} */
export function textWidth(text, size = 14) {
  if (!ruler) return clipped(text).length * size;
  ruler.font = `600 ${size}px system-ui, sans-serif`;
  return Math.ceil(ruler.measureText(printable(clipped(text))).width);
}

/** @type {(box: Box) => number} */
export function boxWidth({ title, remark = "" }) {
  return Math.max(textWidth(title), textWidth(remark, 11), 40) + 2 * FRAME_PADDING;
}

/** @type {(box: Box, at: Rectangle) => SVGElement} */
export function drawBox(box, at) {
  const [x, y] = [at.x + at.width / 2, at.y + at.height / 2];
  const title = svg("text", { x, y: box.remark ? y - 2 : y + 5 }, clipped(box.title));
  const remark = box.remark && svg("text", { x, y: y + 13, class: "remark" }, clipped(box.remark));
  return shape(box, at, [title, remark]);
}

/** @type {(box: Box, at: Rectangle) => SVGElement} */
export function drawFrame(box, at) {
  const title = svg("text", { x: at.x + FRAME_PADDING, y: at.y + 20 }, clipped(box.title));
  return shape({ ...box, classes: `frame ${box.classes}` }, at, [title]);
}

/** @type {(box: Box, at: Rectangle, texts: import("./dom.js").Child[]) => SVGElement} */
function shape({ classes, node }, at, texts) {
  return svg(
    node ? "a" : "g",
    { class: `box ${classes}`, href: node && nodeAddress(node) },
    node && svg("title", {}, `${node.path} at ${fileAndLine(node)}`),
    svg("rect", { ...at, rx: 9 }),
    ...texts,
  );
}

/** @type {(look: Look, path: string) => SVGElement} */
export function drawArrow({ kind, isOnLoop }, path) {
  return svg("path", { class: `arrow ${kind}${isOnLoop ? " cycle" : ""}`, d: path });
}

/**
 * A path that leaves sideways, runs up or down along `lane`, and comes back.
 * @type {(from: [number, number], lane: number, to: [number, number]) => string}
 */
export function detour([x1, y1], lane, [x2, y2]) {
  const across = 8 * Math.sign(lane - x1);
  const along = 8 * Math.sign(y2 - y1);
  const leave = `M${x1} ${y1}H${lane - across}q${across} 0 ${across} ${along}`;
  return `${leave}V${y2 - along}q0 ${along} ${-across} ${along}H${x2}`;
}

/**
 * `for square`, on a call that lands in a redefinition.
 * @type {(objects: Node[]) => string}
 */
export function forLabel([first, ...others]) {
  if (!first) return "";
  return `for ${first.name}${others.length > 0 ? ` and ${others.length} more` : ""}`;
}

/**
 * The picture, with a key to the kinds of arrows that it has.
 * @param {string} description
 * @param {{ width: number, height: number }} size
 * @param {SVGElement[]} parts
 * @returns {HTMLElement}
 */
export function pictureFigure(description, size, parts) {
  const [width, height] = [size.width + 2 * MARGIN, size.height + 2 * MARGIN];
  const viewBox = `${-MARGIN} ${-MARGIN} ${width} ${height}`;
  const attributes = { width, height, viewBox, role: "group", "aria-label": description };
  const picture = svg("svg", attributes, arrowheads(), ...parts);
  return html("figure", { class: "picture" }, picture, legend(picture));
}

/** @type {() => SVGElement} */
function arrowheads() {
  const size = { markerWidth: 13, markerHeight: 12, markerUnits: "userSpaceOnUse" };
  const heads = ["call", "decorates", "call-cycle", "decorates-cycle"].map((id) =>
    svg(
      "marker",
      { id, ...size, refX: 10, refY: 6, orient: "auto" },
      svg("path", { class: `head ${id.replace("-", " ")}`, d: "M1 1L11 6L1 11z" }),
    ),
  );
  return svg("defs", {}, ...heads);
}

/** @type {(picture: SVGElement) => HTMLElement} */
function legend(picture) {
  /** @type {[Look, string][]} */
  const meanings = [
    [{ kind: "call", isOnLoop: true }, "step of a loop"],
    [{ kind: "decorates", isOnLoop: true }, "decorates, in a cycle"],
    [{ kind: "call", isOnLoop: false }, "calls"],
    [{ kind: "decorates", isOnLoop: false }, "decorates"],
  ];
  const keys = meanings.map(([look, meaning]) => {
    const arrow = drawArrow(look, "M0 7H34");
    const sample = svg("svg", { width: 38, height: 14, "aria-hidden": "true" }, arrow);
    const isUsed = picture.querySelector(`[class="${arrow.getAttribute("class")}"]`);
    return isUsed && html("span", {}, sample, ` ${meaning}`);
  });
  const texts = Array.from(picture.querySelectorAll("text"), (text) => text.textContent);
  /** @type {(used: RegExp, sample: string, meaning: string) => HTMLElement | false} */
  const sign = (used, sample, meaning) =>
    texts.some((text) => used.test(text)) && html("span", {}, html("b", {}, sample), ` ${meaning}`);
  const signs = [sign(/ ↻$/, "↻", "on a loop"), sign(/^for /, "for x", "only when self is x")];
  return html("figcaption", {}, ...keys, ...signs);
}
