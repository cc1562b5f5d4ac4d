// The forms. Each is one call to the control API.

import { $, call, say } from "./dom.js";

import { showStory, shownOrder } from "./tape.js";
export function connectControls(choice, change) {
  async function act(done, method, path, body) {
    try {
      await call(method, path, body);
      say(done);
    } catch (error) {
      say(error.message, true);
    }
    change();
  }

  function on(id, handle) {
    $(id).onsubmit = (event) => {
      event.preventDefault();
      say("");
      handle(Object.fromEntries(new FormData(event.target)), event.submitter?.value);
    };
  }

  on("login", ({ token }) => {
    sessionStorage.setItem("token", token);
    change();
  });
  on("find", ({ symbol }) => change({ symbol: symbol.trim(), page: "" }));
  on("advance", (_, ms) => act("", "POST", "/v1/clock/advance", { ms: Number(ms) }));
  on("jump", ({ to }) => act("", "POST", "/v1/clock/advance", { to: `${to}:00` }));
  on("ticket", async ({ quantity, price, auction_id: auction, ...terms }, side) => {
    const order = { ...terms, side, symbol: choice.symbol, quantity: Number(quantity) };
    try {
      const entered = await call("POST", "/v1/orders", { ...order, price: price.trim() || null, auction_id: auction || null });
      if (entered.order_id) showStory(entered.order_id);
      say(entered.order_id ? `The order is ${entered.status}.` : entered.steps[0].text, !entered.order_id);
    } catch (error) {
      say(error.message, true);
    }
    change();
  });
  $("cancel").onclick = () => act("The order is cancelled.", "DELETE", `/v1/orders/${shownOrder()}`);
  on("halt", ({ scope }, verb) => {
    const done = `${choice[scope]} is ${verb === "halt" ? "halted" : "resumed"}.`;
    act(done, "POST", `/v1/${verb}`, { [scope]: choice[scope] });
  });
  on("away", ({ venue, bid, bid_size: bidSize, ask, ask_size: askSize }) => {
    const sizes = { bid_size: Number(bidSize), ask_size: Number(askSize) };
    const quote = { venue, bid: bid.trim() || null, ask: ask.trim() || null, ...sizes };
    act(`${venue}'s quote in ${choice.symbol} is set.`, "PUT", `/v1/away/${choice.symbol}`, quote);
  });
  on("pace", ({ rate }) => act("", "PUT", "/v1/background", { updates_per_second: Number(rate) }));
  on("packets", ({ kind, feed, count }, verb) => {
    if (verb === "clear") act("Faults are cleared.", "POST", "/v1/faults", { kind: verb });
    else act(`The fault is set on ${feed}.`, "POST", "/v1/faults", { kind, feed, count: Number(count) });
  });
  on("harm", ({ kind, session }) => {
    const [, username, subId, port] = session.match(/(.*)\/(.*) (.*)/);
    act(`The fault is set on ${session}.`, "POST", "/v1/faults", { kind, username, sub_id: subId, port });
  });
  $("trades").addEventListener("click", ({ target }) => {
    const id = target.dataset.bust;
    if (id) act(`Trade ${id} is broken.`, "POST", `/v1/trades/${id}/bust`);
  });
}
