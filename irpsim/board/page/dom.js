// Elements are built from nodes and never from markup, so that names stay text.

export const $ = (id) => document.getElementById(id);

/** `class` may be a list, in which false entries are skipped, as they are among attributes and children. */
export function element(tag, attributes = {}, ...children) {
  return filled(document.createElement(tag), attributes, children);
}

export function drawing(tag, attributes = {}, ...children) {
  return filled(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);
}

export const button = (text, onclick, attributes = {}) =>
  element("button", { type: "button", onclick, ...attributes }, text);

/** `options` are [value, text]. */
export function choice(options, chosen, attributes) {
  const option = ([value, text]) => element("option", { value, selected: value === chosen }, text);
  return element("select", attributes, options.map(option));
}

/** Replaces the children. The focus stays with the element that has the same `data-key`. */
export function redraw(parent, ...children) {
  const key = parent.contains(document.activeElement) && document.activeElement.dataset.key;
  parent.replaceChildren(...present(children));
  if (key) parent.querySelector(`[data-key="${CSS.escape(key)}"]`)?.focus({ preventScroll: true });
}

const isPresent = (value) => value !== false && value !== null && value !== undefined;
const present = (values) => values.flat(Infinity).filter(isPresent);

function filled(node, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) {
    if (!isPresent(value)) continue;
    if (name.startsWith("on")) node.addEventListener(name.slice(2), value);
    else if (name === "class") node.setAttribute(name, present([value]).join(" "));
    else node.setAttribute(name, value === true ? "" : value);
  }
  node.append(...present(children));
  return node;
}
