// The tables of one snapshot.

import { $, cell, choose, draw, element, hint, row, timeOf } from "./dom.js";

const TRADES = 40;

export function drawMarket(snapshot) {
  const { book, pages, sessions } = snapshot;
  $("venue").textContent = snapshot.venue;
  $("edition").textContent = `${snapshot.edition} edition${snapshot.is_strict ? ", strict" : ""}`;
  drawWarnings(snapshot);
  drawRejects(snapshot.rejects);
  drawPace(snapshot.pace);
  const running = snapshot.auctions.filter((each) => each.responses !== null && each.symbol === book.symbol);
  draw("response", running.map(({ id, kind }) => [id, kind]), (rows) => [
    element("option", { value: "" }, "to the book"),
    ...rows.map(([id, kind]) => element("option", { value: id }, `respond to ${kind} ${id}`)),
  ]);
  $("clock").textContent = `${snapshot.time.slice(0, 10)} ${timeOf(snapshot.time)} ET, ${snapshot.mode}`;
  $("class").textContent = `${snapshot.rulebook.toUpperCase()} rules, unit ${snapshot.unit}`;
  $("underlying").value = snapshot.underlying;
  tag("phase", snapshot.phase);
  choose("expiry", snapshot.expiries, snapshot.expiry);
  choose("page", Array.from({ length: pages }, (_, n) => `Page ${n + 1}`), `Page ${snapshot.page + 1}`);
  $("page").hidden = pages < 2;
  const boe = sessions.filter((each) => each.port !== "drop");
  const fix = sessions.filter((each) => each.port === "drop");
  choose("session", [boe, fix].flatMap((own) => own.map((each) => `${each.name} ${each.port}`).sort()));

  draw("chain", [snapshot.chain, book.symbol], ([rows, chosen]) =>
    rows.map(({ call, strike, put }) =>
      row({}, ...half(call, chosen), cell(strike, "strike"), ...half(put, chosen))));
  draw("strategies", [snapshot.strategies, book.symbol], ([rows, chosen]) =>
    rows.length ? rows.map((each) => strategy(each, chosen)) : [hint("None in this class.")]);
  draw("auctions", snapshot.auctions, (rows) => (rows.length ? rows.map(auction) : [hint("None yet.")]));
  draw("sessions", sessions, (rows) => rows.map(session));
  drawBook(book);
}

function tag(id, status) {
  $(id).textContent = status;
  $(id).className = `tag ${status}`;
}

function half(series, chosen) {
  if (!series) return [cell("", null, { colspan: 7 })];
  const [[bid, bidSize] = []] = series.bids;
  const [[ask, askSize] = []] = series.asks;
  const name = element("button", { title: series.status, class: series.status === "halted" ? "halted" : null }, series.symbol);
  const parts = [[name, "left"], [series.volume || "", "dim"], [series.last], [bidSize, "dim"], [bid, "bid"], [ask, "ask"], [askSize, "dim"]];
  const mark = series.symbol === chosen ? " chosen" : "";
  return parts.map(([content, style = ""]) => cell(content, style + mark, { "data-symbol": series.symbol }));
}

function strategy({ symbol, name, bids, asks, last }, chosen) {
  return row(
    { "data-symbol": symbol, class: symbol === chosen ? "chosen" : null },
    cell(element("button", {}, symbol), "left"), cell(name, "cut", { title: name }),
    cell(bids[0]?.[0], "bid"), cell(asks[0]?.[0], "ask"), cell(last));
}

function auction({ kind, symbol, side, size, price, end, responses }) {
  const isOver = responses === null;
  return row(
    { "data-symbol": symbol, class: isOver ? "dim" : null },
    cell(kind, "left"), cell(`${side} ${size} ${symbol} at ${price}`, "cut"), cell(timeOf(end).slice(0, 10)),
    isOver ? cell("over") : cell("running", "trading", { title: `${responses} responses` }));
}

function session({ name, port, protocol, is_connected: isConnected, received, sent, orders }) {
  return row(
    {}, cell(name, "left"), cell(port, "left"), cell(protocol, "left"),
    isConnected ? cell("logged in", "left connected") : cell("logged out", "left dim"),
    cell(received), cell(sent), cell(orders));
}

function revealChosen() {
  const [chosen, box] = [$("chain").querySelector(".chosen"), $("chain").closest(".scroll")];
  const top = chosen && chosen.offsetTop - box.scrollTop;
  if (chosen && (top < 40 || top > box.clientHeight - 20)) box.scrollTop = chosen.offsetTop - box.clientHeight / 2;
}

function drawPace(pace) {
  $("pace").hidden = !pace;
  const { asked = null, reached = null, is_keeping_up: isKeepingUp = true } = pace ?? {};
  const now = asked === null ? "" : `Now ${asked}`;
  $("reached").textContent = isKeepingUp ? now : `${asked} is not reached: it makes ${reached}`;
  $("reached").className = isKeepingUp ? "dim" : "ask";
}

function drawRejects(rejects) {
  $("rejects-panel").hidden = !rejects.length;
  draw("rejects", rejects, (rows) => rows.map(({ session, cl_ord_id: name, steps: [{ time, text, rule }] }) =>
    row({}, cell(timeOf(time), "left dim"), cell(session, "left"), cell(name, "left"), cell(text, "wrap"), cell(rule, "dim"))));
}

function drawWarnings({ warnings, is_strict: isStrict }) {
  $("warnings-panel").hidden = !warnings.length;
  $("warnings-title").textContent = isStrict ? "Refused, as Cboe would" : "Accepted, but Cboe would refuse it";
  draw("warnings", warnings, (rows) => rows.map(({ session, count, text, source, cure }) =>
    row({}, cell(session, "left"), cell(count), cell(`${text} (${source})`, "wrap"), cell(cure, "wrap"))));
}

function drawBook(book) {
  const [bid, ask] = book.other.map((price) => price ?? "none");
  if ($("symbol").textContent !== book.symbol) revealChosen();
  // A strategy halts with its legs, and has no away market.
  for (const button of document.querySelectorAll("#halt button, #away button")) button.disabled = book.is_strategy;
  $("symbol").textContent = book.symbol;
  $("name").textContent = book.name;
  const notes = [`${book.is_strategy ? "SBBO" : "Away"}: ${bid} bid, ${ask} ask`];
  if (book.stock) {
    const [stock, low, high] = book.stock;
    notes.push(low ? `${stock} stock: ${low} bid, ${high} ask` : `${stock} stock has no quote`);
  }
  const wholes = book.all_or_none.map(([side, price, size]) => `${size} ${side} at ${price}`);
  if (wholes.length) notes.push(`All or none: ${wholes.join(", ")}`);
  $("other").textContent = notes.join(". ");
  tag("status", book.status);
  draw("ladder", [book.bids, book.asks], ([bids, asks]) => [
    ...asks.toReversed().map(([price, size]) => row({}, cell(""), cell(price, "middle ask"), cell(size, "left"))),
    ...bids.map(([price, size]) => row({}, cell(size), cell(price, "middle bid"), cell(""))),
  ]);
  draw("trades", book.trades.slice(-TRADES).reverse(), (rows) =>
    rows.length ? rows.map(trade) : [hint("No trades yet.")]);
}

function trade({ id, time, size, price, orders, is_broken: isBroken }) {
  const party = (wanted) => {
    const [, efid, order] = orders.find(([side]) => side === wanted) ?? [];
    return cell(order && element("button", { "data-order": order }, efid));
  };
  return row(
    { class: isBroken ? "broken" : null },
    cell(timeOf(time), "left dim"), cell(size), cell(price), party("buy"), party("sell"),
    cell(isBroken ? "" : element("button", { "data-bust": id }, "bust")));
}
