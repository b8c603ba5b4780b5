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

// A list of people to choose from. It fills on first use, since a page may hold hundreds of them.
export function picker(properties, shown, choices, choose) {
  const select = element("select", properties, element("option", { value: "" }, shown));
  const fill = () => {
    if (select.length === 1) select.append(...choices.map(([value, label]) => element("option", { value }, label)));
  };
  if (choices.length <= 20) fill();
  select.onfocus = select.onpointerdown = fill;
  select.onchange = () => select.value && choose(select.value);
  return select;
}
