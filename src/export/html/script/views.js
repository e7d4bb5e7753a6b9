// What the main pane shows for each kind of choice.

import { nodeAddress } from "./address.js";
import {
  covers,
  edges,
  fileAndLine,
  linesOf,
  longestExcerpt,
  nodes,
  packageOf,
  report,
} from "./data.js";
import { counted, html, pagedList, prose } from "./dom.js";
import { findingLink, loopBadge, nodeLink, severityBadge } from "./links.js";
import { loopPicture } from "./loop.js";
import { neighbourhoodPicture } from "./neighbourhood.js";
import { neighbourhoodOf } from "./neighbours.js";
import { forLabel } from "./picture.js";
import { search } from "./search.js";
import { sourceFigure } from "./source.js";

/**
 * @import { Finding, Node, Quote } from "./data.js"
 * @import { Child } from "./dom.js"
 */

const MOST_SUGGESTED = 12;

/** @type {(finding: Finding) => HTMLElement} */
export function findingView(finding) {
  const { chain, quotes, help, witness, place } = finding;
  const around = nodes.filter((node) => covers(node, place)).at(-1);
  return html(
    "article",
    {},
    html(
      "p",
      { class: "kicker" },
      severityBadge(finding),
      ` ${finding.rule} · ${fileAndLine(place)}`,
      around && " · in ",
      around && html("a", { href: nodeAddress(around) }, around.path),
    ),
    html("h1", {}, ...prose(finding.message.replaceAll(" -> ", " → "))),
    witness !== null && advice("Witness", html("pre", {}, html("code", {}, witness))),
    help.length > 0 && advice("Help", ...help.map((line) => html("p", {}, ...prose(line)))),
    html(
      "div",
      { class: "columns loop" },
      chain.length > 0 && loopPicture(finding),
      html("div", { class: "quotes" }, ...quotes.map(quoteFigure)),
    ),
  );
}

/** @type {(quote: Quote) => HTMLElement} */
function quoteFigure({ text, place, lines }) {
  return sourceFigure(place, lines, { title: text, mark: place });
}

/** @type {(node: Node, room: number) => HTMLElement} */
export function nodeView(node, room) {
  const around = neighbourhoodOf(node);
  const findings = report.findings.filter(
    ({ place, chain }) =>
      covers(node, place) || chain.some((it) => it.node !== null && covers(node, nodes[it.node])),
  );
  const groups = [...around.incoming, ...around.outgoing].map(({ heading, neighbours }) =>
    listSection(heading, neighbours, (it) => nodeLink(it.node, forLabel(it.forObjects))),
  );
  const recursions = report.recursions.filter((it) => it.nodes.some((at) => nodes[at] === node));
  const verdicts = [...new Set(recursions.map((it) => it.sentence))];
  const lists = [
    listSection("Findings", findings, findingLink),
    ...groups,
    listSection("Holds", around.members, nodeLink),
  ];
  const home = packageOf(node) && ` · package ${packageOf(node)}`;
  return html(
    "article",
    {},
    html("p", { class: "kicker" }, fileAndLine(node), home, loopBadge(node)),
    html("h1", {}, ...breadcrumbs(node)),
    verdicts.length > 0 && advice("Verdict", ...verdicts.map((it) => html("p", {}, ...prose(it)))),
    neighbourhoodPicture(around, room),
    html("div", { class: "columns" }, definition(node), html("div", { class: "lists" }, ...lists)),
  );
}

/** @type {(node: Node) => Child[]} */
function breadcrumbs(node) {
  /** @type {Child[]} */
  const crumbs = [node.name];
  for (let outer = node.parent; outer; outer = outer.parent) {
    crumbs.unshift(html("a", { href: nodeAddress(outer) }, outer.name), ".");
  }
  return crumbs;
}

/** @type {(node: Node) => HTMLElement} */
function definition(node) {
  const last = Math.min(node.lastLine, node.line + longestExcerpt - 1);
  const isCut = last < node.lastLine && linesOf(node.file) !== null;
  const figure = sourceFigure(node, [node.line, last], { title: "Source" });
  if (isCut) figure.append(html("p", {}, `It goes on to line ${node.lastLine}.`));
  return figure;
}

/**
 * For an address that names several nodes, or none.
 * @type {(name: string, matches: Node[]) => HTMLElement}
 */
export function choiceView(name, matches) {
  const heading =
    matches.length > 0
      ? `${counted(matches.length, "object")} have the name "${name}"`
      : `There is no object "${name}"`;
  const list =
    matches.length > 0
      ? pagedList(matches, nodeLink)
      : listSection("Similar names", search(name), nodeLink);
  return html("article", {}, html("h1", {}, heading), list);
}

/** @type {() => HTMLElement} */
export function cleanView() {
  const hint = "Choose an object, or search for one, to see its neighbours and its source.";
  const recursions = report.recursions.filter((it) => it.nodes.length > 0);
  const entries = mostUsed().map(([node, uses]) => nodeLink(node, counted(uses, "use")));
  return html(
    "article",
    {},
    html("h1", {}, "No findings"),
    html("p", {}, hint),
    listSection("Recursions", recursions, (it) => nodeLink(nodes[it.nodes[0]], it.verdict)),
    entries.length > 0 && html("h2", {}, "Most called and decorated"),
    html("div", { class: "tiles" }, ...entries),
  );
}

/**
 * The nodes that most edges lead to, each with the number of those.
 * @type {() => [Node, number][]}
 */
function mostUsed() {
  /** @type {Map<Node, number>} */
  const uses = new Map();
  for (const { to } of edges) uses.set(to, (uses.get(to) ?? 0) + 1);
  return [...uses].sort((a, b) => b[1] - a[1]).slice(0, MOST_SUGGESTED);
}

/** @type {(heading: string, ...content: Child[]) => HTMLElement} */
function advice(heading, ...content) {
  return html("section", { class: "advice" }, html("h2", {}, heading), ...content);
}

/** @type {<T>(heading: string, items: T[], render: (item: T) => Element) => Child} */
function listSection(heading, items, render) {
  const title = html("h2", {}, `${heading} (${items.length.toLocaleString("en")})`);
  return items.length > 0 && html("section", {}, title, pagedList(items, render));
}
