// Building elements. A string child always becomes a text node, so names stay text.

export function el(tag, attributes, ...children) {
  return build(document.createElement(tag), attributes, children);
}

export function svg(tag, attributes, ...children) {
  return build(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);
}

/** Replace the children of `node`. Lists are flattened, and absent children are left out. */
export function fill(node, ...children) {
  const fragment = document.createDocumentFragment();
  for (const child of children.flat(Infinity)) {
    if (present(child)) fragment.append(child);
  }
  node.replaceChildren(fragment);
  return node;
}

function build(node, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) {
    if (name.startsWith("on")) node.addEventListener(name.slice(2), value);
    else if (present(value)) node.setAttribute(name, value === true ? "" : value);
  }
  return fill(node, children);
}

function present(value) {
  return value !== null && value !== undefined && value !== false;
}

export const byId = (id) => document.getElementById(id);

let lastId = 0;

export function uniqueId() {
  return `part-${++lastId}`;
}
