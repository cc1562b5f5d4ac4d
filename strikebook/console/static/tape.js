// The tape, which gathers lines from one snapshot to the next, and an order's story.

import { $, call, cell, draw, element, hint, row, timeOf } from "./dom.js";

const KEPT = 2000;
const SHOWN = 200;
const NO_STORY = "Click a buyer, a seller or a message to see what happened, and under which rule.";
const NO_ORDER = "This message is about no order.";
let gathered = []; // newest first
let lines = []; // the same, unless paused
let advice = "";
let order = null;

let request = null; // the query that finds a message's reject
export function clearTape() {
  gathered = lines = [];
}

export function drawTape(latest, symbol) {
  advice = `Nothing yet. Send an order, as in: strikebook send buy 5 ${symbol}`;
  const keys = new Set(latest.map((line) => line.key));
  gathered = [...latest, ...gathered.filter((line) => !keys.has(line.key))].slice(0, KEPT);
  if (!$("pause").checked) lines = gathered;
  redraw();
}

function redraw() {
  const words = $("filter").value.toLowerCase().split(" ");
  const wanted = lines.filter(({ where, name, text }) =>
    words.every((word) => `${where} ${name} ${text}`.toLowerCase().includes(word)));
  draw("tape", [wanted.slice(0, SHOWN), order, lines.length ? "Nothing matches." : advice], ([shown, , text]) =>
    shown.length ? shown.map(tapeRow) : [hint(text)]);
}

function tapeRow(line) {
  return row(
    { "data-order": line.order ?? "", "data-request": line.request, "data-message": `${line.name}: ${line.text}`, class: line.order && line.order === order ? "chosen" : null },
    cell(timeOf(line.time), "left dim"), cell(line.where, "left"), cell(line.sequence || "", "dim"),
    cell(element("button", {}, line.name), "left"),
    cell(line.text, / Text=/.test(line.text) ? "wrap dim" : "cut dim", { title: line.text }));
}

export function clearStory() {
  order = request = $("message").textContent = $("order").textContent = "";
  $("cancel").hidden = true;
  draw("story", NO_STORY, () => [hint(NO_STORY)]);
}

export async function showStory(id, message = "", query = "") {
  [order, request] = [id, id ? "" : query];
  $("message").textContent = message;
  $("order").textContent = id;
  $("cancel").hidden = !id;
  if (!id && !request) draw("story", null, () => [hint(NO_ORDER)]);
  redraw();
  await drawStory();
  $("story-panel").scrollIntoView({ block: "nearest" });
}

const latest = ({ orders }) => orders.at(-1) ?? { error: NO_ORDER };

export async function drawStory() {
  const [id, query] = [order, request];
  if (!id && !query) return;
  const asked = id ? call("GET", `/v1/orders/${id}`) : call("GET", `/v1/orders?${query}`).then(latest);
  const story = await asked.catch((error) => ({ error: error.message }));
  if (id !== order || query !== request) return;
  request = ""; // a reject's story is over
  draw("story", story, ({ error, steps, omitted_steps: omitted }) => error ? [hint(error)] : [
    ...steps.map(({ time, event, rule, text }) =>
      row({}, cell(timeOf(time), "left dim"), cell(event, "left"), cell(text, "wrap"), cell(rule, "dim"))),
    ...(omitted ? [hint(`${omitted} steps from the middle are not kept.`)] : []),
  ]);
}

export const shownOrder = () => order;

$("filter").oninput = redraw;
