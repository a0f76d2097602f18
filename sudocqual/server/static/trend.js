// The share of wrong links over time. The server has laid the chart out.
import { h, svg } from "./dom.js";

const line = ({ kind, points }) => svg("g", { class: kind },
  svg("polyline", { points: points.join(" ") }),
  points.map(([x, y]) => svg("circle", { cx: x, cy: y, r: 2.5 })));

const bar = ({ x, y, low, high, label }) => svg("g", { class: "measured" },
  svg("path", { d: `M${x - 5} ${low}h10M${x} ${low}V${high}M${x - 5} ${high}h10` }),
  svg("circle", { cx: x, cy: y, r: 4.5 }),
  svg("text", { x: x + 9, y: y - 6 }, label));

const key = (mark, label) => h("li", null, svg("svg", { viewBox: "0 0 30 16", "aria-hidden": "true" }, mark), label);

export function trend(chart) {
  const [[width, height], [left, right]] = [chart.size, chart.ends];
  return h("figure", { class: "trend" },
    h("figcaption", null, chart.title),
    h("div", { class: "wide", tabindex: 0 }, svg("svg", { viewBox: `0 0 ${width} ${height}`, role: "img", "aria-label": chart.title },
      chart.shares.map(([y, label]) => [
        svg("line", { class: "grid", x1: left, x2: right, y1: y, y2: y }),
        svg("text", { x: left - 8, y: y + 4, "text-anchor": "end" }, label),
      ]),
      chart.times.map(([x, label]) => svg("text", { x, y: height - 10, "text-anchor": "middle" }, label)),
      chart.lines.map(line),
      chart.bars.map(bar))),
    h("ul", null,
      chart.bars.length > 0 && key(bar({ x: 15, y: 8, low: 15, high: 1, label: "" }), chart.bar_label),
      chart.lines.map(({ kind, label }) => key(line({ kind, points: [[3, 8], [27, 8]] }), label))));
}
