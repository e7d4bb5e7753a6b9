// Shows what the address names, now and whenever it changes.

import { findingAddress, nodeAddress, resolve } from "./address.js";
import { report } from "./data.js";
import { byId, counted, html, pagedList, printable } from "./dom.js";
import { markCurrent, startSidebar } from "./sidebar.js";
import { choiceView, cleanView, findingView, nodeView } from "./views.js";

const main = byId("main", HTMLElement);

/** @type {() => { view: HTMLElement, address: string }} */
function chosenView() {
  const choice = resolve(location.hash);
  if ("finding" in choice) {
    const { finding } = choice;
    if (!finding) return { view: cleanView(), address: "" };
    return { view: findingView(finding), address: findingAddress(finding) };
  }
  const { name, matches } = choice;
  if (matches.length !== 1) return { view: choiceView(name, matches), address: "" };
  return { view: nodeView(matches[0], main.clientWidth - 64), address: nodeAddress(matches[0]) };
}

/** @type {() => HTMLElement[]} */
function notices() {
  if (report.notices.length === 0) return [];
  const summary = html("summary", {}, counted(report.notices.length, "notice"));
  const list = pagedList(report.notices, (notice) => html("p", {}, notice));
  return [html("details", {}, summary, list)];
}

/** @type {() => void} */
function render() {
  const { view, address } = chosenView();
  // The link that was followed is about to go, and the keyboard would lose its place with it.
  const hadFocus = main.contains(document.activeElement);
  main.replaceChildren(...notices(), view);
  main.scrollTop = 0;
  if (hadFocus) main.focus({ preventScroll: true });
  document.title = `${printable(view.querySelector("h1")?.textContent ?? "")} · Odin`;
  markCurrent(address);
  // In a narrow window the pane stands below the list, and the whole page scrolls.
  if (location.hash) main.scrollIntoView({ block: "start" });
}

byId("summary", HTMLElement).textContent = report.summary;
byId("skip", HTMLElement).addEventListener("click", () => main.focus());
startSidebar(report.findings.length > 0 ? "findings" : "objects");
render();
window.addEventListener("hashchange", render);
