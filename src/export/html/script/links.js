// A finding or a node as an entry of a list.

import { findingAddress, nodeAddress } from "./address.js";
import { fileAndLine } from "./data.js";
import { html } from "./dom.js";

/** @import { Finding, Node } from "./data.js" */

const SEVERITY_SIGNS = { error: "✕", warning: "▲", note: "●" };

/** @type {(finding: Finding) => HTMLElement} */
export function severityBadge({ severity }) {
  const sign = html("span", { "aria-hidden": "true" }, `${SEVERITY_SIGNS[severity]} `);
  return html("span", { class: `badge ${severity}` }, sign, severity);
}

/** @type {(finding: Finding) => HTMLElement} */
export function findingLink(finding) {
  const subject = finding.object ?? finding.chain[0]?.name ?? finding.message;
  return html(
    "a",
    { class: "entry", href: findingAddress(finding) },
    html("span", {}, severityBadge(finding), ` ${finding.rule}`),
    html("b", {}, subject),
    placeLine(finding.place),
  );
}

/** @type {(node: Node, remark?: string) => HTMLElement} */
export function nodeLink(node, remark) {
  return html(
    "a",
    { class: "entry", href: nodeAddress(node) },
    html("span", {}, html("b", {}, node.path), loopBadge(node)),
    remark && html("small", {}, remark),
    placeLine(node),
  );
}

/** @type {(node: Node) => HTMLElement | false} */
export function loopBadge(node) {
  return node.isOnLoop && html("span", { class: "badge error" }, " ↻ on a loop");
}

/**
 * The style cuts a long one at its start.
 * @type {(at: { file: number, line: number }) => HTMLElement}
 */
function placeLine(at) {
  return html("small", { class: "place" }, html("bdi", {}, fileAndLine(at)));
}
