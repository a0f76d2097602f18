// Who decided what, by reviewer and day. An act can be withdrawn whole.
import { undo } from "./decisions.js";
import { described } from "./described.js";
import { h, notify, pager, progress, route, show } from "./dom.js";
import { access, ask } from "./server.js";
import { language, number, t } from "./words.js";

export async function historyPage(main, given, signal) {
  const filter = { reviewer: "", day: "", start: "0", ...Object.fromEntries(given) };
  const [filters, list] = [h("div", { class: "filters" }), h("section")];

  const choice = (name, counts) => h("label", null, t(`by-${name}`), h("select", { id: name === "day" ? "day" : "who", change: ({ target }) => reload({ [name]: target.value }) },
    h("option", { value: "" }, t("any")), counts.map(([value, size]) => h("option", { value, selected: value === filter[name] }, `${value} (${number(size)})`))));

  const row = (act) => h("tr", { class: !act.act && "withdrawn" },
    h("td", null, new Date(act.time).toLocaleString(language(), { dateStyle: "medium", timeStyle: "short" })),
    h("td", { dir: "auto" }, act.reviewer),
    h("td", null, h("a", { href: route("name", { iri: act.parts[0].iri }), dir: "auto" }, described(act)), act.note && h("q", null, act.note)),
    h("td", null, act.states.map(t).join(", ")),
    h("td", null, act.act && access.token && h("button", { click: () => undo(act.act) }, t("withdraw"))));

  async function load(change) {
    Object.assign(filter, change);
    const [found, work] = await Promise.all([ask("history", filter), ask("findings")]);
    if (signal.aborted) return;
    history.replaceState(null, "", route("history", filter));
    const focused = document.activeElement.id;
    show(filters, choice("reviewer", found.reviewers), choice("day", found.days), progress(work.progress));
    document.getElementById(focused)?.focus();
    show(list, found.rows.length > 0 && h("table", { class: "list acts" },
      h("thead", null, h("tr", null, ["when", "by-reviewer", "decision", "status", "withdraw"].map((key) => h("th", null, t(key))))), h("tbody", null, found.rows.map(row))),
    pager(found, Number(filter.start), (start) => reload({ start })));
  }

  const reload = (change) => load({ start: 0, ...change }).catch((error) => notify(error.message, true));
  document.addEventListener("decided", () => reload({ start: filter.start }), { signal });
  show(main, h("h1", null, t("history")), filters, list);
  await load({});
}
