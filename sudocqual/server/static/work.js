// The work list, worst first.
import { badge, h, notify, route, show } from "./dom.js";
import { ask } from "./server.js";
import { number, t } from "./words.js";

const STATUSES = ["erroneous", "suspect", "missing", "suggested", "unverified", "no-authority", "validated"];
const FILTERS = {
  "erroneous,suspect": "flagged",
  ...Object.fromEntries(STATUSES.map((status) => [status, status])),
  [STATUSES.join()]: "all",
  authorities: "troubled-authorities",
};

// The name on the row is enough: an IRI in a reason only hides its words.
const plain = (reason) => reason.replace(/ <[^<>\s]+>/g, "");

export async function workPage(main, given, signal) {
  const filter = { status: "erroneous,suspect", name: "", reviewed: "0", start: "0", ...Object.fromEntries(given) };
  const list = h("section");
  let asked = 0;

  async function load(change) {
    Object.assign(filter, change);
    const turn = ++asked;
    const { rows, total, page } = await ask("work", filter);
    if (turn !== asked || signal.aborted) return;
    history.replaceState(null, "", route("work", filter));
    sessionStorage.setItem("work", location.hash);
    const start = Number(filter.start);
    const ofLinks = filter.status !== "authorities";
    main.querySelectorAll("input").forEach((input) => (input.disabled = !ofLinks));
    const turner = (label, to) => h("button", { disabled: to < 0 || to >= total, click: () => reload({ start: to }) }, t(label));
    show(list,
      rows.length > 0 && h("table", { class: "list" },
        h("thead", null, h("tr", null, ["status", "name", ofLinks && "document", "why"].map((key) => key && h("th", null, t(key))))),
        h("tbody", null, rows.map((row) => h("tr", null,
          h("td", null, badge(row.status), row.review && h("small", { class: "tag" }, t("reviewed"))),
          h("td", null, h("a", { href: route("name", { iri: row.mention }), dir: "auto" }, row.name)),
          ofLinks && h("td", { dir: "auto" }, row.title),
          h("td", null, plain(row.reason)))))),
      h("p", { class: "pager" }, total ? t("range", number(start + 1), number(start + rows.length), number(total)) : t("nothing"),
        total > page && [turner("previous", start - page), turner("next", start + page)]));
  }

  const reload = (change) => load({ start: 0, ...change }).catch((error) => notify(error.message, true));
  show(main,
    h("h1", null, t("work")),
    h("div", { class: "filters" },
      h("label", null, t("status"), h("select", { change: (event) => reload({ status: event.target.value }) },
        Object.entries(FILTERS).map(([value, label]) => h("option", { value, selected: value === filter.status }, t(label))))),
      h("label", null, t("name"), h("input", { type: "search", value: filter.name, input: (event) => reload({ name: event.target.value }) })),
      h("label", null, h("input", {
        type: "checkbox",
        checked: filter.reviewed === "1",
        change: (event) => reload({ reviewed: Number(event.target.checked) }),
      }), t("show-reviewed"))),
    list);
  await load({});
}
