// Elements are only ever built from nodes and text, never from markup: members choose some of it.

export const $ = (id) => document.getElementById(id);

export function fill(node, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) {
    if (value != null) node.setAttribute(name, value);
  }
  node.append(...children.filter((child) => child != null));
  return node;
}

export const element = (tag, attributes, ...children) =>
  fill(document.createElement(tag), attributes, children);
export const cell = (content, style, more) => element("td", { class: style, ...more }, content);
export const row = (attributes, ...cells) => element("tr", attributes, ...cells);
export const hint = (text) => row({}, cell(text, "wrap dim", { colspan: 15 }));
export const timeOf = (moment) => moment.slice(11, 23);

const drawn = new Map();

// Leaves a part alone while its data is the same, so that focus and selections survive.
export function draw(id, data, build) {
  const key = JSON.stringify(data);
  if (drawn.get(id) !== key) {
    drawn.set(id, key);
    $(id).replaceChildren(...build(data));
  }
}

export function choose(id, values, chosen = $(id).value) {
  draw(id, values, () => values.map((value) => element("option", { value }, value)));
  if (values.includes(chosen)) $(id).value = chosen;
}

export function say(text, isError = false) {
  $("notice").textContent = text;
  $("notice").className = isError ? "error" : "";
}

export async function call(method, path, body) {
  const token = sessionStorage.getItem("token");
  const headers = token ? { Authorization: `Bearer ${token}` } : {};
  const response = await fetch(path, { method, headers, body: body && JSON.stringify(body) });
  const answer = await response.json();
  $("login").hidden = response.status !== 401;
  if (response.status === 401) throw new Error("This exchange needs its control token.");
  if (!response.ok) throw new Error(answer.error);
  return answer;
}
