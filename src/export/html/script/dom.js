// Builds elements. Users' text gets into the page only through here, and only as text.

/**
 * @typedef {Element | string | null | undefined | false} Child
 * @typedef {Record<string, string | number | null | undefined>} Attributes
 */

const PAGE_SIZE = 50;

/** @type {(tag: string, attributes?: Attributes, ...children: Child[]) => HTMLElement} */
export function html(tag, attributes = {}, ...children) {
  return fill(document.createElement(tag), attributes, children);
}

/** @type {(tag: string, attributes?: Attributes, ...children: Child[]) => SVGElement} */
export function svg(tag, attributes = {}, ...children) {
  return fill(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);
}

/** @type {<E extends Element>(element: E, attributes: Attributes, children: Child[]) => E} */
function fill(element, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) {
    if (value !== null && value !== undefined) element.setAttribute(name, String(value));
  }
  for (const child of children) {
    if (child) element.append(typeof child === "string" ? printable(child) : child);
  }
  return element;
}

/**
 * Spells out the characters that would break a line or reorder what stands beside them.
 * @type {(text: string) => string}
 */
export function printable(text) {
  const controls = /(?!\t)[\p{Cc}\p{Bidi_Control}\u2028\u2029]/gu;
  return text.replace(controls, (control) => `\\u{${control.charCodeAt(0).toString(16)}}`);
}

/**
 * Messages put code in backticks.
 * @type {(text: string) => Child[]}
 */
export function prose(text) {
  return text.split(/`([^`]+)`/).map((part, index) => (index % 2 ? html("code", {}, part) : part));
}

/**
 * An element of `page.html`.
 * @type {<E extends Element>(id: string, type: new () => E) => E}
 */
export function byId(id, type) {
  const element = document.getElementById(id);
  if (!(element instanceof type)) throw new Error(`The page lacks #${id}`);
  return element;
}

/** @type {(count: number, noun: string) => string} */
export function counted(count, noun) {
  return `${count.toLocaleString("en")} ${noun}${count === 1 ? "" : "s"}`;
}

/**
 * A list that renders its items a page at a time, however many there are.
 * @type {<T>(items: T[], render: (item: T) => Element) => HTMLElement}
 */
export function pagedList(items, render) {
  const list = html("ul");
  const more = html("button", { type: "button", class: "more" });
  const addPage = () => {
    const page = items.slice(list.children.length, list.children.length + PAGE_SIZE);
    const rows = page.map((item) => html("li", {}, render(item)));
    list.append(...rows);
    const left = items.length - list.children.length;
    more.textContent = `Show more (${left.toLocaleString("en")} left)`;
    more.hidden = left === 0;
    return rows[0];
  };
  more.addEventListener("click", () => addPage().querySelector("a")?.focus());
  addPage();
  return html("div", {}, list, more);
}
