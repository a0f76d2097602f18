// The work list: one row a finding, worst first, with its facets.
import { acceptAll, mayWrite } from "./decisions.js";
import { dialog } from "./dialogs.js";
import { badge, h, notify, pager, progress, route, show, withoutIris } from "./dom.js";
import { access, ask } from "./server.js";
import { count, heading, number, t, years } from "./words.js";

const SHOWN = 8;

export const workAddress = () => sessionStorage.getItem("work") ?? route("work");

// The first finding of the list, as it was last filtered, in a name that this walk has not yet left.
export async function nextName(block) {
  const left = new Set([...JSON.parse(sessionStorage.getItem("left") ?? "[]"), block]);
  sessionStorage.setItem("left", JSON.stringify([...left]));
  const filter = new URLSearchParams(workAddress().split("?")[1]);
  for (let start = 0; ; ) {
    filter.set("start", start);
    const { rows, total, page } = await ask("findings", filter);
    const row = rows.find((one) => !left.has(one.block));
    if (row || (start += page) >= total) return row?.iri ?? null;
  }
}

function proposed({ action, target, size }) {
  if (!action) return t("look");
  return target && action !== "remove" && action !== "split" ? t(`${action}-to`, heading(target)) : action === "remove" ? count("remove", size) : t(`to-${action}`);
}

const table = (rows, withReasons) => h("table", { class: "list findings" },
  h("thead", null, h("tr", null, ["status", "name", "proposal", withReasons && "why"].map((key) => key && h("th", null, t(key))))),
  h("tbody", null, rows.map((row) => h("tr", null,
    h("td", null, badge(row.status)),
    h("td", null, withReasons ? h("a", { href: route("name", { iri: row.iri }), dir: "auto" }, row.name) : row.name,
      h("small", { class: "clamp", dir: "auto" }, [count(row.title || row.kind === "links" ? "documents" : "records", row.size), years(row.years), row.title].filter(Boolean).join(" · "))),
    h("td", { dir: "auto" }, proposed(row)),
    withReasons && h("td", null, h("span", { class: "clamp" }, withoutIris(row.reason)))))));

function label(facet, value) {
  if (facet === "kind") return t(`kind-${value}`);
  return facet === "status" ? t(value) : facet === "probability" ? t("per-cent", ...value.split("-")) : value;
}

export async function workPage(main, given, signal) {
  const filter = new URLSearchParams(given);
  const [facets, list, top] = [h("div", { class: "facet-list" }), h("section"), h("div", { class: "filters" })];
  const unfolded = new Set();
  let asked = 0;
  sessionStorage.removeItem("left");

  function facet([name, counts]) {
    const chosen = filter.getAll(name);
    const all = [...chosen.filter((value) => !counts.some(([one]) => one === value)).map((value) => [value, 0]), ...counts];
    if (["years", "probability"].includes(name)) all.sort(([a], [b]) => parseInt(a) - parseInt(b));
    const shown = all.filter(([value], place) => unfolded.has(name) || place < SHOWN || chosen.includes(value));
    const change = (value) => ({ target }) => (target.checked ? filter.append(name, value) : filter.delete(name, value), reload());
    return all.length > 0 && h("fieldset", null, h("legend", null, t(`facet-${name}`)),
      shown.map(([value, size]) => h("label", null, h("input", { type: "checkbox", id: `${name} ${value}`, checked: chosen.includes(value), change: change(value) }),
        h("span", { class: "line", title: value }, label(name, value)), h("small", null, number(size)))),
      shown.length < all.length && h("button", { class: "plain", click: () => (unfolded.add(name), reload()) }, t("all-values", all.length)));
  }

  async function accept() {
    const found = mayWrite() && await ask("preview", filter);
    if (!found) return;
    if (!found.total) return notify(t("nothing-proposed"), true);
    const isWanted = await dialog(t("accept-title", count("findings", found.total)), [
      h("ul", null, Object.entries(found.actions).map(([action, size]) => h("li", null, t(`will-${action}`, number(size))))),
      found.unsure > 0 && h("p", { class: "failed" }, t("not-sure", number(found.unsure))),
      found.left > 0 && h("p", null, t("left-out", number(found.left))),
      h("div", { class: "scroll", tabindex: 0 }, table(found.rows, false)),
      found.rows.length < found.total && h("p", { class: "quiet" }, t("first-shown", found.rows.length)),
    ], t("accept-these", count("findings", found.total)), () => true);
    if (isWanted) acceptAll(new URLSearchParams(filter), found.digest, t("accepted", count("findings", found.total)));
  }

  async function load() {
    const turn = ++asked;
    const found = await ask("findings", filter);
    if (turn !== asked || signal.aborted) return;
    history.replaceState(null, "", route("work", filter));
    sessionStorage.setItem("work", location.hash);
    const focused = document.activeElement.id;
    show(facets, Object.entries(found.facets).map(facet));
    document.getElementById(focused)?.focus();
    show(top, progress(found.progress), access.writable && found.total > 0 && h("button", { click: () => accept().catch(failed) }, t("accept-all", number(found.total))));
    show(list, found.rows.length > 0 && table(found.rows, true), pager(found, Number(filter.get("start")), reload));
  }

  const failed = (error) => notify(error.message, true);
  const reload = (start = 0) => (start ? filter.set("start", start) : filter.delete("start"), load().catch(failed));
  const search = ({ target }) => (target.value ? filter.set("search", target.value) : filter.delete("search"), reload());
  document.addEventListener("decided", () => reload(), { signal });
  document.addEventListener("keydown", (event) => {
    if (event.key === "f" && !event.ctrlKey && !event.metaKey && !event.target.matches("input") && !document.querySelector("dialog[open]")) list.querySelector("tbody a")?.click();
  }, { signal });
  show(main,
    h("div", { class: "title" }, h("h1", null, t("work")),
      h("input", { type: "search", value: filter.get("search") ?? "", placeholder: t("search"), "aria-label": t("search"), input: search }), top),
    h("details", { class: "facets", open: innerWidth > 900 }, h("summary", null, t("facets")), facets), list);
  await load();
}
