// Each authority's life, with the documents that are linked to it. The server has laid it out.
import { h, mark, svg } from "./dom.js";

const [LEFT, RIGHT, ROW] = [270, 1000, 30];

export function timeline(picture, title, select) {
  const height = picture.rows.length * ROW;
  const row = ({ label, life, life_is_known, marks }, place) => {
    const y = place * ROW + ROW / 2;
    return [
      svg("text", { y: y + 4 }, label),
      svg("line", { class: "grid", x1: LEFT, x2: RIGHT, y1: y, y2: y }),
      life && svg("rect", { class: life_is_known ? "life" : "life guessed", x: life[0], y: y - 10, width: Math.max(life[1] - life[0], 2), height: 20, rx: 3 }),
      marks.map((dot) => mark(dot.status, dot.x, y, dot.size, { click: () => select(dot.mention) },
        svg("title", null, dot.tip))),
    ];
  };
  return h("section", { class: "wide", tabindex: 0 },
    svg("svg", { class: "timeline", viewBox: `0 0 ${RIGHT + 30} ${height + 22}`, role: "img", "aria-label": title },
      picture.ticks.map(([x, year]) => [
        svg("line", { class: "grid", x1: x, x2: x, y2: height + 4 }),
        svg("text", { class: "note", x, y: height + 17, "text-anchor": "middle" }, year),
      ]),
      picture.rows.map(row)));
}
