// The chosen instrument's trade prices, as steps.

import { draw, fill, timeOf } from "./dom.js";

const [LEFT, RIGHT, TOP, BOTTOM] = [6, 510, 10, 128];
const shape = (tag, attributes, text) =>
  fill(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, [text]);

export function drawChart(trades) {
  const standing = trades.filter((trade) => !trade.is_broken);
  draw("chart", standing.map(({ time, price }) => [time, price]), (points) =>
    points.length ? plot(points) : [shape("text", { x: LEFT, y: 75 }, "Trades are charted here.")]);
}

function plot(points) {
  const times = points.map(([time]) => Date.parse(time));
  const prices = points.map(([, price]) => Number(price));
  const [low, high] = [Math.min(...prices) - 0.01, Math.max(...prices) + 0.01];
  const span = times.at(-1) - times[0];
  // Under a manual clock every trade may have the same time.
  const share = (n) => (span ? (times[n] - times[0]) / span : (n + 1) / points.length);
  const x = (n) => LEFT + share(n) * (RIGHT - LEFT);
  const y = (price) => BOTTOM - ((price - low) / (high - low)) * (BOTTOM - TOP);
  const steps = prices.map((price, n) => (n ? `H${x(n)}V${y(price)}` : `M${x(n)} ${y(price)}`));
  return [
    ...[low, Math.round((low + high) * 50) / 100, high].flatMap((price) => [
      shape("line", { x1: LEFT, x2: RIGHT, y1: y(price), y2: y(price) }),
      shape("text", { x: RIGHT + 8, y: y(price) + 4 }, price.toFixed(2)),
    ]),
    shape("path", { d: steps.join("") }),
    ...prices.map((price, n) => shape("circle", { cx: x(n), cy: y(price), r: 2.2 })),
    shape("text", { x: LEFT, y: 145 }, timeOf(points[0][0])),
    shape("text", { x: RIGHT, y: 145, "text-anchor": "end" }, timeOf(points.at(-1)[0])),
  ];
}
