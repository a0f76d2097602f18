// Who decided what, by reviewer and day. An act can be withdrawn whole, and so can a withdrawal.
import { withdraw } from "./decisions.js";
import { described, differenceInWords, refusalInWords, when } from "./described.js";
import { h, keepingFocus, notify, pager, progress, rewriteAddress, route, show, showFirstRow } from "./dom.js";
import { access, ask } from "./server.js";
import { number, t } from "./words.js";

const row = (act) => h("tr", { class: !act.can_be_withdrawn && "withdrawn" },
  h("td", null, when(act.time)),
  h("td", { dir: "auto" }, act.reviewer),
  h("td", null, h("a", { href: act.parts.length > 0 && route("name", { iri: act.parts[0].iri }), dir: "auto" }, described(act)), act.note && h("q", null, act.note)),
  h("td", null, act.states.map((state) => t(state)).join(", "),
    act.difference && h("small", { class: "block" }, differenceInWords(act.difference)),
    act.refusal && h("small", { class: "block" }, refusalInWords(act.refusal)),
    act.still_applied && h("a", { class: "block", href: route("repairs") }, t("still-applied"))),
  h("td", null, act.can_be_withdrawn && access.token &&
    h("button", { id: `withdraw ${act.id}`, click: () => withdraw({ act: act.id }) }, t(act.kind === "decides" ? "withdraw" : "undo"))));

export async function historyPage(main, given, signal) {
  const filter = { reviewer: "", day: "", start: "0", ...Object.fromEntries(given) };
  const [filters, list] = [h("div", { class: "filters" }), h("section")];
  const clock = { zone: Intl.DateTimeFormat().resolvedOptions().timeZone, offset: -new Date().getTimezoneOffset() };
  let asked = 0;

  const choice = (name, counts) => h("label", null, t(`by-${name}`), h("select", { id: name === "day" ? "day" : "who", change: ({ target }) => reload({ [name]: target.value }) },
    h("option", { value: "" }, t("any")), counts.map(([value, size]) => h("option", { value, selected: value === filter[name] }, `${value} (${number(size)})`))));

  const onlyLapsed = () => h("label", null,
    h("input", { id: "lapsed", type: "checkbox", checked: filter.lapsed === "1", change: ({ target }) => reload({ lapsed: target.checked ? "1" : "" }) }), t("only-lapsed"));

  async function load(change) {
    Object.assign(filter, change);
    const turn = ++asked;
    const [found, work] = await Promise.all([ask("history", { ...filter, ...clock }), ask("findings")]);
    if (turn !== asked || signal.aborted) return;
    filter.start = found.start;
    rewriteAddress(route("history", filter));
    keepingFocus(() => {
      show(filters, choice("reviewer", found.reviewers), choice("day", found.days), onlyLapsed(), progress(work.progress));
      show(list, pager(found, (start) => reload({ start }).then(() => showFirstRow(list))), found.rows.length > 0 && h("table", { class: "list acts" },
        h("thead", null, h("tr", null, ["when", "by-reviewer", "decision", "status", "withdraw"].map((key) => h("th", null, t(key))))), h("tbody", null, found.rows.map(row))));
    });
  }

  const reload = (change) => load({ start: 0, ...change }).catch((error) => notify(error.message, true));
  document.addEventListener("changed", () => reload({ start: filter.start }), { signal });
  show(main, h("h1", null, t("history")), filters, list);
  await load({});
}
