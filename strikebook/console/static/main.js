// Asks for snapshots, and keeps what the user is looking at.

import { drawChart } from "./chart.js";
import { connectControls } from "./controls.js";
import { $, call, choose, say } from "./dom.js";
import { drawMarket } from "./market.js";
import { clearStory, clearTape, drawStory, drawTape, showStory } from "./tape.js";

const PERIOD_MS = 400;
const named = () => location.hash.slice(1).replaceAll("%20", " ");
const choice = { symbol: named(), source: "boe" };
let changes = 0;
let wake = () => {};
let isPressed = false;
let hasFailed = false;

function change(update = {}) {
  Object.assign(choice, update);
  changes += 1;
  wake();
}

function show(snapshot) {
  const { run, underlying, expiry, book } = snapshot;
  if (run !== choice.run) {
    clearTape();
    clearStory();
    choose("underlying", snapshot.classes);
    choose("firm", snapshot.firms);
  }
  if (!snapshot.is_known) say(`${choice.symbol} is not listed.`, true);
  Object.assign(choice, { run, underlying, expiry, symbol: book.symbol });
  history.replaceState(null, "", `#${choice.symbol}`);
  drawMarket(snapshot);
  drawChart(book.trades);
  drawTape(snapshot.tape, book.symbol);
}

async function refresh() {
  const asked = changes;
  try {
    const snapshot = await call("GET", `/console/snapshot?${new URLSearchParams(choice)}`);
    if (hasFailed) say("");
    hasFailed = false;
    // Redrawing between a press and its release would swallow the click.
    if (asked === changes && !isPressed) {
      show(snapshot);
      await drawStory();
    }
  } catch (error) {
    hasFailed = true;
    say(error instanceof TypeError ? "The exchange is not answering." : error.message, true);
  }
  return asked === changes;
}

addEventListener("pointerdown", ({ target }) => (isPressed = Boolean(target.closest("tbody"))));
for (const end of ["pointerup", "pointercancel", "blur"]) addEventListener(end, () => (isPressed = false));
addEventListener("click", ({ target }) => {
  const { symbol, order, message, request } = target.closest("[data-symbol], [data-order]")?.dataset ?? {};
  if (symbol) change({ symbol, page: "" });
  if (order !== undefined) showStory(order, message, request);
});
$("underlying").onchange = ({ target }) => change({ underlying: target.value, symbol: "", page: "" });
$("expiry").onchange = ({ target }) => change({ expiry: target.value, symbol: "", page: "" });
$("page").onchange = ({ target }) => change({ page: target.selectedIndex });
$("source").onchange = ({ target }) => {
  clearTape();
  change({ source: target.value });
};
addEventListener("hashchange", () => change({ symbol: named(), page: "" }));
connectControls(choice, change);

for (;;) {
  if (document.hidden || (await refresh())) {
    await new Promise((resolve) => setTimeout((wake = resolve), PERIOD_MS));
  }
}
