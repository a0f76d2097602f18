// Every link of one status, for those that are no finding.
import { badge, h, notify, pager, route, show, withoutIris } from "./dom.js";
import { ask } from "./server.js";
import { t } from "./words.js";

const STATUSES = ["erroneous", "suspect", "missing", "suggested", "unverified", "no-authority", "validated"];

export async function linksPage(main, given, signal) {
  const filter = { status: "unverified", name: "", start: "0", ...Object.fromEntries(given) };
  const list = h("section");
  let asked = 0;

  async function load(change) {
    Object.assign(filter, change);
    const turn = ++asked;
    const found = await ask("links", filter);
    if (turn !== asked || signal.aborted) return;
    history.replaceState(null, "", route("links", filter));
    show(list,
      found.rows.length > 0 && h("table", { class: "list findings" },
        h("thead", null, h("tr", null, ["status", "name", "document", "why"].map((key) => h("th", null, t(key))))),
        h("tbody", null, found.rows.map((row) => h("tr", null,
          h("td", null, badge(row.status), row.review && h("small", { class: "tag" }, t("reviewed"))),
          h("td", null, h("a", { href: route("name", { iri: row.mention }), dir: "auto" }, row.name)),
          h("td", { dir: "auto" }, h("span", { class: "clamp" }, row.title)),
          h("td", null, h("span", { class: "clamp" }, withoutIris(row.reason))))))),
      pager(found, Number(filter.start), (start) => reload({ start })));
  }

  const reload = (change) => load({ start: 0, ...change }).catch((error) => notify(error.message, true));
  show(main,
    h("h1", null, t("links")),
    h("div", { class: "filters" },
      h("label", null, t("status"), h("select", { change: (event) => reload({ status: event.target.value }) },
        STATUSES.map((value) => h("option", { value, selected: value === filter.status }, t(value))))),
      h("label", null, t("name"), h("input", { type: "search", value: filter.name, input: (event) => reload({ name: event.target.value }) }))),
    list);
  await load({});
}
