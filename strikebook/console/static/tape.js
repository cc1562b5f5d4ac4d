// The tape, which gathers lines from one snapshot to the next, and an order's story.

import { $, call, cell, draw, element, hint, row, timeOf } from "./dom.js";

const KEPT = 2000;
const SHOWN = 200;
const NO_STORY = "Click a buyer, a seller or a message to see what happened, and under which rule.";
let gathered = []; // newest first
let lines = []; // the same, unless paused
let advice = "";
let order = null;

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
    { "data-order": line.order ?? "", "data-message": `${line.name}: ${line.text}`, class: line.order && line.order === order ? "chosen" : null },
    cell(timeOf(line.time), "left dim"), cell(line.where, "left"), cell(line.sequence || "", "dim"),
    cell(element("button", {}, line.name), "left"),
    cell(line.text, "cut dim", { title: line.text }));
}

export function clearStory() {
  order = $("message").textContent = $("order").textContent = "";
  draw("story", NO_STORY, () => [hint(NO_STORY)]);
}

export async function showStory(id, message = "") {
  order = id;
  $("message").textContent = message;
  $("order").textContent = id;
  if (!id) draw("story", null, () => [hint("This message is about no accepted order.")]);
  redraw();
  await drawStory();
  $("story-panel").scrollIntoView({ block: "nearest" });
}

export async function drawStory() {
  const id = order;
  if (!id) return;
  const story = await call("GET", `/v1/orders/${id}`).catch((error) => ({ error: error.message }));
  if (id !== order) return;
  draw("story", story, ({ error, steps, omitted_steps: omitted }) => error ? [hint(error)] : [
    ...steps.map(({ time, event, rule, text }) =>
      row({}, cell(timeOf(time), "left dim"), cell(event, "left"), cell(text, "wrap"), cell(rule, "dim"))),
    ...(omitted ? [hint(`${omitted} steps from the middle are not kept.`)] : []),
  ]);
}

$("filter").oninput = redraw;
