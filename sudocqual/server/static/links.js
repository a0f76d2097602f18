// Every link of one status, as it is decided.
import { badge, h, keepingFocus, notify, pager, rewriteAddress, route, show, showFirstRow, withoutIris } from "./dom.js";
import { ask } from "./server.js";
import { lastRow, startWalk } from "./walk.js";
import { t } from "./words.js";

const STATUSES = ["erroneous", "suspect", "worth-a-look", "missing", "suggested", "unverified", "no-authority", "validated"];

export async function linksPage(main, given, signal) {
  const filter = { status: "unverified", name: "", start: "0", ...Object.fromEntries(given) };
  const list = h("section");
  let asked = 0;

  async function load(change) {
    Object.assign(filter, change);
    const turn = ++asked;
    const found = await ask("links", filter);
    if (turn !== asked || signal.aborted) return;
    filter.start = found.start;
    rewriteAddress(route("links", filter));
    const link = (row, place) =>
      h("a", { id: `row ${row.mention}`, href: route("name", { iri: row.mention }), dir: "auto", click: () => startWalk("links", filter, "link", row.mention, found.start + place) }, row.name);
    keepingFocus(() => show(list,
      pager(found, (start) => reload({ start }).then(() => showFirstRow(list))),
      found.rows.length > 0 && h("table", { class: "list findings" },
        h("thead", null, h("tr", null, ["status", "name", "document", "why"].map((key) => h("th", null, t(key))))),
        h("tbody", null, found.rows.map((row, place) => h("tr", null,
          h("td", null, badge(row.status), row.reviewed && h("small", { class: "tag" }, t("reviewed"))),
          h("td", null, link(row, place)),
          h("td", { dir: "auto" }, h("span", { class: "clamp" }, row.title)),
          h("td", null, h("span", { class: "clamp" }, withoutIris(row.reason)))))))));
  }

  const reload = (change) => load({ start: 0, ...change }).catch((error) => notify(error.message, true));
  document.addEventListener("changed", () => reload({ start: filter.start }), { signal });
  main.addEventListener("shown", () => document.getElementById(`row ${lastRow()}`)?.focus());
  show(main,
    h("h1", null, t("links")),
    h("div", { class: "filters" },
      h("label", null, t("status"), h("select", { change: (event) => reload({ status: event.target.value }) },
        STATUSES.map((value) => h("option", { value, selected: value === filter.status }, t(value))))),
      h("label", null, t("name"), h("input", { type: "search", value: filter.name, input: (event) => reload({ name: event.target.value }) }))),
    list);
  await load({});
}
