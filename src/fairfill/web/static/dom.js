// Elements are built from text nodes only, so that a name can never become markup.

export const $ = (id) => document.getElementById(id);

export function element(tag, properties = {}, ...children) {
  const node = document.createElement(tag);
  for (const [key, value] of Object.entries(properties)) {
    if (key.includes("-") || key === "role") node.setAttribute(key, value);
    else node[key] = value;
  }
  node.append(...children.filter((child) => child !== null && child !== undefined && child !== false));
  return node;
}

export function say(node, text) {
  node.textContent = text ?? "";
  node.hidden = !text;
}

export const button = (text, onclick, properties = {}) => element("button", { type: "button", onclick, ...properties }, text);
export const matches = (text, filter) => text.toLowerCase().includes(filter.trim().toLowerCase());

// "Previous" and "Next" for a long list. They keep the focus when the list is drawn again.
export function pager(id, noun, first, size, length, go) {
  if (length <= size) return [];
  const step = (label, to) => {
    const [own, off] = [`${id}-${label}`, to < 0 || to >= length];
    return button(label, () => off || (go(to), $(own).focus()), { id: own, className: "quiet", "aria-label": `${label} ${noun}`, "aria-disabled": off });
  };
  const where = `${noun[0].toUpperCase()}${noun.slice(1)} ${first + 1} to ${Math.min(first + size, length)} of ${length}`;
  return [element("span", { className: "pager" }, step("Previous", first - size), where, step("Next", first + size))];
}
