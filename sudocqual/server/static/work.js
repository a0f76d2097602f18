// The work list: one row a finding, worst first, with its facets.
import { acceptAll, mayWrite, undoLast } from "./decisions.js";
import { dialog } from "./dialogs.js";
import { badge, h, keepingFocus, notify, pager, progress, rewriteAddress, route, show, showFirstRow, withoutIris } from "./dom.js";
import { access, ask, remember } from "./server.js";
import { roleInWords, ruleInWords } from "./terms.js";
import { lastRow, startWalk } from "./walk.js";
import { count, heading, number, t, years } from "./words.js";

const SHOWN = 8;

function proposed({ action, target, size }) {
  if (!action) return t("look");
  return target && action !== "remove" && action !== "split" ? t(`${action}-to`, heading(target)) : action === "remove" ? count("remove", size) : t(`to-${action}`);
}

// With `open`, which is told the row that is clicked and its place, the rows are links and have their reasons.
const table = (rows, open) => h("table", { class: "list findings" },
  h("thead", null, h("tr", null, ["status", "name", "proposal", open && "why"].map((key) => key && h("th", null, t(key))))),
  h("tbody", null, rows.map((row, place) => h("tr", null,
    h("td", null, badge(row.status)),
    h("td", null, open ? h("a", { id: `row ${row.iri}`, href: route("name", { iri: row.iri }), dir: "auto", click: () => open(row, place) }, row.name) : row.name,
      h("small", { class: "clamp", dir: "auto" }, [count(row.title || row.kind === "links" ? "documents" : "records", row.size), years(row.years), row.title].filter(Boolean).join(" · "))),
    h("td", { dir: "auto" }, proposed(row)),
    open && h("td", null, h("span", { class: "clamp" }, withoutIris(row.reason)))))));

function label(facet, value) {
  if (facet === "kind") return t(`kind-${value}`);
  if (facet === "agent_type") return t(`type-${value}`);
  if (facet === "probability") return t("per-cent", ...value.split("-"));
  return { status: t, rule: ruleInWords, role: roleInWords }[facet]?.(value) ?? value;
}

export async function workPage(main, given, signal) {
  const filter = new URLSearchParams(given);
  const [facets, list, top] = [h("div", { class: "facet-list" }), h("section"), h("div", { class: "filters" })];
  const unfolded = new Set();
  let asked = 0;

  function facet([name, counts]) {
    const chosen = filter.getAll(name);
    const all = [...chosen.filter((value) => !counts.some(([one]) => one === value)).map((value) => [value, 0]), ...counts];
    if (["years", "probability"].includes(name)) all.sort(([a], [b]) => parseInt(a) - parseInt(b));
    const shown = all.filter(([value], place) => unfolded.has(name) || place < SHOWN || chosen.includes(value));
    const change = (value) => ({ target }) => (target.checked ? filter.append(name, value) : filter.delete(name, value), reload());
    const isAllPersons = name === "agent_type" && !chosen.length && all.every(([value]) => value === "person");
    return all.length > 0 && !isAllPersons && h("fieldset", null, h("legend", null, t(`facet-${name}`)),
      shown.map(([value, size]) => h("label", null, h("input", { type: "checkbox", id: `${name} ${value}`, checked: chosen.includes(value), change: change(value) }),
        h("span", { class: "line", title: label(name, value) }, label(name, value)), h("small", null, number(size)))),
      shown.length < all.length && h("button", { class: "plain", click: () => (unfolded.add(name), reload(filter.get("start"))) }, t("all-values", all.length)));
  }

  async function accept() {
    const found = mayWrite() && await ask("preview", filter);
    if (!found) return;
    if (!found.total) return notify(t("nothing-proposed"), true);
    const isWanted = await dialog(t("accept-title", count("findings", found.total)), [
      h("ul", null, Object.entries(found.actions).map(([action, size]) => h("li", null, t(`will-${action}`, number(size))))),
      found.unsure > 0 && h("p", { class: "failed" }, t("not-sure", number(found.unsure))),
      found.left > 0 && h("p", null, t("left-out", number(found.left))),
      h("div", { class: "scroll", tabindex: 0 }, table(found.rows)),
      found.rows.length < found.total && h("p", { class: "quiet" }, t("first-shown", found.rows.length)),
    ], t("accept-these", count("findings", found.total)), () => true);
    if (isWanted) acceptAll(new URLSearchParams(filter), found.digest);
  }

  async function load() {
    const turn = ++asked;
    const found = await ask("findings", filter);
    if (turn !== asked || signal.aborted) return;
    if (found.start) filter.set("start", found.start);
    else filter.delete("start");
    if (rewriteAddress(route("work", filter))) remember("work", location.hash);
    const open = (row, place) => startWalk("work", filter, row.kind, row.iri, found.start + place);
    keepingFocus(() => {
      show(facets, Object.entries(found.facets).map(facet));
      show(top, progress(found.progress), access.writable && found.total > 0 && h("button", { id: "accept", click: () => accept().catch(failed) }, t("accept-all", number(found.total))));
      show(list, pager(found, (start) => reload(start).then(() => showFirstRow(list))), found.rows.length > 0 && table(found.rows, open));
    });
  }

  const failed = (error) => notify(error.message, true);
  const reload = (start = 0) => (start ? filter.set("start", start) : filter.delete("start"), load().catch(failed));
  const search = ({ target }) => (target.value ? filter.set("search", target.value) : filter.delete("search"), reload());
  document.addEventListener("changed", () => reload(filter.get("start")), { signal });
  main.addEventListener("shown", () => document.getElementById(`row ${lastRow()}`)?.focus());
  document.addEventListener("keydown", (event) => {
    if (event.ctrlKey || event.metaKey || event.repeat || event.target.matches("input:not([type=checkbox])") || document.querySelector("dialog[open]")) return;
    if (event.key === "f") (list.querySelector("tbody a:focus") ?? list.querySelector("tbody a"))?.click();
    if (event.key === "u") undoLast();
  }, { signal });
  show(main,
    h("div", { class: "title" }, h("h1", null, t("work")),
      h("input", { type: "search", value: filter.get("search") ?? "", placeholder: t("search"), "aria-label": t("search"), input: search }), top),
    h("details", { class: "facets", open: innerWidth > 900 }, h("summary", null, t("facets")), facets), list);
  await load();
}
