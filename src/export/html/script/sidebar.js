// The search box, and the list of findings or objects.

import { report } from "./data.js";
import { byId, counted, html, pagedList } from "./dom.js";
import { findingLink, nodeLink } from "./links.js";
import { search } from "./search.js";

/** @typedef {"findings" | "objects"} Tab */

const searchBox = byId("search", HTMLInputElement);
const list = byId("list", HTMLElement);
const ruleFilter = byId("rule", HTMLSelectElement);
const severityFilter = byId("severity", HTMLSelectElement);
const tabs = {
  findings: byId("findings-tab", HTMLButtonElement),
  objects: byId("objects-tab", HTMLButtonElement),
};

/** The address of what the main pane shows. */
let current = "";

/** @type {(tab: Tab) => void} */
export function startSidebar(tab) {
  tabs.findings.append(` (${report.findings.length.toLocaleString("en")})`);
  tabs.findings.addEventListener("click", () => showTab("findings"));
  tabs.objects.addEventListener("click", () => showTab("objects"));
  searchBox.addEventListener("input", () => showTab("objects"));
  startFilter(ruleFilter, "rule");
  startFilter(severityFilter, "severity");
  document.addEventListener("keydown", onKey);
  showTab(tab);
}

/** @type {(address: string) => void} */
export function markCurrent(address) {
  current = address;
  for (const link of list.querySelectorAll("a")) {
    link.setAttribute("aria-current", String(link.getAttribute("href") === address));
  }
}

/** @type {(filter: HTMLSelectElement, field: "rule" | "severity") => void} */
function startFilter(filter, field) {
  const values = report.findings.map((finding) => finding[field]);
  for (const value of [...new Set(values)].sort()) {
    const count = values.filter((other) => other === value).length;
    filter.append(html("option", { value }, `${value} (${count})`));
  }
  filter.addEventListener("change", () => showTab("findings"));
}

/** @type {(tab: Tab) => void} */
function showTab(tab) {
  for (const [name, button] of Object.entries(tabs)) {
    button.setAttribute("aria-pressed", String(name === tab));
  }
  byId("filters", HTMLElement).hidden = tab !== "findings" || report.findings.length === 0;
  const [count, ...content] = tab === "findings" ? findingsTab() : objectsTab();
  byId("count", HTMLElement).textContent = count;
  list.replaceChildren(...content);
  list.scrollTop = 0;
  markCurrent(current);
}

/** @type {() => [string, ...Element[]]} */
function findingsTab() {
  const kept = report.findings.filter(
    ({ rule, severity }) =>
      ["", rule].includes(ruleFilter.value) && ["", severity].includes(severityFilter.value),
  );
  const all = counted(report.findings.length, "finding");
  const count = kept.length < report.findings.length ? `${kept.length} of ${all}` : all;
  return [count, pagedList(kept, findingLink)];
}

/** @type {() => [string, ...Element[]]} */
function objectsTab() {
  const found = search(searchBox.value);
  const noun = searchBox.value.trim() ? "result" : "top-level object";
  return [counted(found.length, noun), pagedList(found, nodeLink)];
}

/** @type {(event: KeyboardEvent) => void} */
function onKey(event) {
  if (event.ctrlKey || event.metaKey || event.altKey || event.isComposing) return;
  const isSearching = event.target === searchBox;
  const links = [...list.querySelectorAll("a")];
  /** @type {(Element | null)[]} */
  const stops = [searchBox, ...links];
  const at = stops.indexOf(document.activeElement);
  if (event.key === "/" && !isSearching) {
    searchBox.focus();
    searchBox.select();
  } else if (event.key === "Enter" && isSearching) {
    links[0]?.click();
  } else if (event.key === "ArrowDown" && at >= 0) {
    links[at]?.focus();
  } else if (event.key === "ArrowUp" && at > 0) {
    (links[at - 2] ?? searchBox).focus();
  } else {
    return;
  }
  event.preventDefault();
}
