// Each authority beside the records of other files that may be its own. A decision goes to the journal like any other.
import { decide, withdraw } from "./decisions.js";
import { badge, h, iriLink, keepingFocus, notify, pager, rewriteAddress, route, show, showFirstRow } from "./dom.js";
import { access, ask } from "./server.js";
import { number, t } from "./words.js";

const FACTS = ["name", "variants", "birth", "death", "established", "terminated", "place", "country", "notes", "affiliations", "sources", "works", "ids"];

// What both records say is marked, so that the eye can go to the rest.
const cell = (values = [], others = []) => h("td", { dir: "auto" },
  values.map((value) => h("div", null, others.includes(value) ? h("mark", null, value) : value)));

function sideBySide(row, pair) {
  const [ours, theirs] = [row.facts, pair.facts];
  return h("table", { class: "sides" },
    h("thead", null, h("tr", null, h("td"), h("th", { scope: "col" }, iriLink(row.iri)), h("th", { scope: "col" }, iriLink(pair.iri)))),
    h("tbody", null, FACTS.filter((fact) => ours[fact] || theirs[fact]).map((fact) => h("tr", null,
      h("th", { scope: "row" }, t(`fact-${fact}`)), cell(ours[fact], theirs[fact]), cell(theirs[fact], ours[fact])))));
}

function buttons(row, pair) {
  const button = (name, click) => h("button", { id: `${name} ${row.iri} ${pair.iri}`, click }, t(name));
  if (pair.review) return button("withdraw", () => withdraw({ decision: pair.review }));
  return ["same", "different", "unsure"].map((verdict) => button(`say-${verdict}`, () =>
    decide([{ verdict, subjects: [row.iri], authority: pair.iri }], { [row.iri]: row.seen, [pair.iri]: {} })));
}

// A namesake that the rules have ruled out is folded away, unless the record links to it.
const comparison = (row, pair) => h("details", { open: pair.finding !== "different" || Boolean(pair.stated || pair.review) },
  h("summary", { dir: "auto" }, h("b", null, pair.facts?.name[0] ?? pair.iri),
    pair.finding && ` · ${t(`found-${pair.finding}`)}`, pair.stated && [` · ${t("stated-link")} `, badge(pair.stated)]),
  pair.reasons.map((reason) => h("p", { class: "reason", dir: "auto" }, reason)),
  pair.facts && [sideBySide(row, pair), access.writable && h("p", { class: "buttons" }, buttons(row, pair))]);

export async function alignmentsPage(main, given, signal) {
  const filter = { kind: "", search: "", start: "0", ...Object.fromEntries(given) };
  const [kinds, list] = [h("select", { id: "kind", change: ({ target }) => reload({ kind: target.value }) }), h("div")];
  const search = h("input", { id: "search", type: "search", value: filter.search, change: ({ target }) => reload({ search: target.value, kind: "" }) });
  let asked = 0;

  async function load(change) {
    Object.assign(filter, change);
    const turn = ++asked;
    const answer = await ask("alignments", filter);
    if (turn !== asked || signal.aborted) return;
    if (!answer.aligned) return show(list, h("p", null, t("not-aligned")));
    Object.assign(filter, { kind: answer.kind, start: answer.start });
    rewriteAddress(route("alignments", filter));
    keepingFocus(() => {
      show(kinds, Object.entries(answer.sizes).map(([kind, size]) =>
        h("option", { value: kind, selected: kind === answer.kind }, `${t(`aligned-${kind}`)} (${number(size)})`)));
      show(list, pager(answer, (start) => reload({ start }).then(() => showFirstRow(list))), answer.rows.map((row) =>
        h("section", null, h("h2", { dir: "auto" }, row.name), row.pairs.map((pair) => comparison(row, pair)))));
    });
  }

  const reload = (change) => load({ start: 0, ...change }).catch((error) => notify(error.message, true));
  document.addEventListener("changed", () => reload({ start: filter.start }), { signal });
  show(main, h("h1", null, t("alignments")),
    h("div", { class: "filters" }, h("label", null, t("status"), kinds), h("label", null, t("name"), search)), list);
  await load({});
}
