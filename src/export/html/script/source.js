// Numbered lines of source.

import { fileAndLine, linesOf } from "./data.js";
import { html, prose } from "./dom.js";

/** @import { Place } from "./data.js" */

const WIDEST_LINE = 240;

/**
 * @param {{ file: number, line: number }} at
 * @param {[number, number]} range The first line and the last.
 * @param {{ title?: string, mark?: Place }} extras
 * @returns {HTMLElement}
 */
export function sourceFigure(at, [first, last], { title, mark }) {
  const all = linesOf(at.file);
  while (first < at.line && !all?.[first - 1]) first++;
  while (last > at.line && !all?.[last - 1]) last--;
  const lines = all?.slice(first - 1, last);
  const caption = [title && html("b", {}, ...prose(title)), html("small", {}, fileAndLine(at))];
  return html(
    "figure",
    { class: "source" },
    html("figcaption", {}, ...caption),
    lines
      ? lines.some(Boolean) && listing(lines, first, mark)
      : html("p", {}, "This is in a library, whose source the page does not hold."),
  );
}

/** @type {(lines: string[], first: number, mark?: Place) => HTMLElement} */
function listing(lines, first, mark) {
  const indent = Math.min(...lines.map((line) => line.search(/\S/)).filter((at) => at >= 0));
  const rows = lines.map((line, index) => {
    const number = first + index;
    const parts = lineParts(line, indent, number === mark?.line ? mark : undefined);
    return html("span", { "data-line": number }, ...parts);
  });
  const code = html("code", {}, ...rows);
  code.style.setProperty("--digits", String(String(first + lines.length - 1).length));
  return html("pre", {}, code);
}

/**
 * Of a very long line it keeps the start, or the part with the mark.
 * @type {(line: string, indent: number, mark?: Place) => (Element | string)[]}
 */
function lineParts(line, indent, mark) {
  const [start, end] = mark ? [mark.column - 1, mark.endColumn - 1] : [0, 0];
  const from = start > indent + WIDEST_LINE / 2 ? start - WIDEST_LINE / 8 : indent;
  const to = from + WIDEST_LINE;
  // A character takes at most two of a string's units.
  const characters = Array.from(line.slice(0, 2 * to + 1));
  /** @type {(left: number, right: number) => string} */
  const part = (left, right) =>
    characters.slice(Math.max(left, from), Math.min(right, to)).join("");
  return [
    (from > indent ? "…" : "") + part(from, start),
    mark ? html("mark", {}, part(start, end) || " ") : "",
    part(end, to) + (characters.length > to ? "…" : ""),
  ];
}
