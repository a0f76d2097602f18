// The forms that come before a decision. Each gives a promise of what was chosen, or of null.
import { refusalInWords } from "./described.js";
import { h, show } from "./dom.js";
import { ask } from "./server.js";
import { count, heading, t } from "./words.js";

// The form stays open unless `chosen`, which is given its fields, gives something or a promise of it.
export function dialog(title, content, action, chosen) {
  return new Promise((resolve) => {
    async function submit(event) {
      event.preventDefault();
      const given = chosen(new FormData(event.target));
      const value = given instanceof Promise ? await given : given;
      if (!value || !box.open) return;
      box.close();
      resolve(value);
    }
    const box = h("dialog", { "aria-labelledby": "dialog-title", close: () => (box.remove(), resolve(null)) },
      h("form", { submit, novalidate: true }, h("h2", { id: "dialog-title" }, title), content,
        h("p", { class: "buttons end" },
          h("button", { type: "button", click: () => box.close() }, t("cancel")), h("button", { class: "main" }, action))));
    document.body.append(box);
    box.showModal();
  });
}

const wordsOf = (text) => text.normalize("NFD").replace(/\p{M}/gu, "").toLowerCase().match(/[\p{L}\p{N}]+/gu) ?? [];

// A firm may bear its founder's name, so a record that is no person's says so.
const about = ({ agent_type: type, sources }) => [type !== "person" && t(`type-${type}`), sources[0]].filter(Boolean).join(" · ");

// `found` is told the catalogue's authorities for what is typed, once the answer to the latest search is in.
function searching(found) {
  let turn = 0;
  return async (text) => {
    const own = ++turn;
    const answer = text.trim() ? await ask("authorities", { search: text }).catch(() => null) : null;
    if (own === turn) found({ loose: false, more: false, ...answer, rows: answer?.rows.map((one) => ({ ...one, about: about(one) })) ?? [] });
  };
}

// Nothing is decided before Enter, so that 12 can be typed as well as 1. Among namesakes, the reviewer must choose.
export function chooseAuthority(authorities, size, typed) {
  let found = [], picked = null, elsewhere = null;
  const [action, hint] = [h("span"), h("p", { class: "quiet" })];
  const list = h("ul", { id: "choices", role: "listbox", tabindex: 0, "aria-label": t("authorities") });
  const isNumber = () => /^\d{1,3}$/.test(input.value.trim());
  const search = searching((answer) => ((elsewhere = answer), draw()));

  function matching() {
    const text = input.value.trim(), words = wordsOf(text);
    const own = authorities.filter((one) => {
      const written = wordsOf(heading(one));
      return isNumber() ? String(one.number).startsWith(text) : words.every((word) => written.some((part) => part.startsWith(word)));
    });
    const others = (elsewhere?.rows ?? []).map((one) => authorities.find(({ iri }) => iri === one.iri) ?? one);
    return [...new Set([...own, ...others])];
  }

  // The one that the text can only mean.
  function meant() {
    const numbered = isNumber() && found.find((one) => one.number === Number(input.value));
    if (numbered) return numbered;
    return elsewhere && !elsewhere.loose && !elsewhere.more && !isNumber() && input.value.trim() && found.length === 1 ? found[0] : null;
  }

  const chosen = () => found.find(({ iri }) => iri === picked) ?? meant();

  function draw() {
    found = matching();
    const one = chosen(), place = found.indexOf(one);
    show(list, found.map((choice, number) =>
      h("li", { id: `choice-${number}`, role: "option", "aria-selected": String(choice === one), click: () => ((picked = choice.iri), draw()) },
        choice.number && h("kbd", null, choice.number), h("b", { dir: "auto" }, heading(choice)), h("small", { dir: "auto" }, choice.about))));
    list.hidden = !found.length;
    input.setAttribute("aria-activedescendant", one ? `choice-${place}` : "");
    list.children[place]?.scrollIntoView({ block: "nearest" });
    show(hint, elsewhere?.loose && found.length > 0 && t("no-such-dates"), elsewhere?.more && t("more-authorities"));
    show(action, one ? [t("move-to", heading(one)), one.number && ` [${one.number}]`] : t(found.length ? "choose-one" : "no-such-authority"));
  }

  function typing() {
    [picked, elsewhere] = [null, null];
    draw();
    search(input.value);
  }

  function keydown(event) {
    const by = { ArrowDown: 1, ArrowUp: -1 }[event.key];
    if (!by) return;
    event.preventDefault();
    picked = found[Math.max(0, Math.min(found.indexOf(chosen()) + by, found.length - 1))]?.iri;
    draw();
  }

  const input = h("input", { role: "combobox", "aria-controls": "choices", "aria-expanded": "true", autofocus: true, autocomplete: "off", input: typing, keydown });
  input.value = typed;
  const answer = dialog(t("move-title", count("documents", size)), [h("label", { class: "field" }, t("move-search"), input), hint, list], action, chosen);
  draw();
  input.setSelectionRange(typed.length, typed.length);
  return answer;
}

// With `correcting`, the documents are a new authority's already, and the form has what it says now.
export function describePerson(links, isSplit, correcting) {
  const name = links.map((link) => link.name).reduce((a, b) => (b.length > a.length ? b : a));
  const type = links[0].agent_type, isPerson = type === "person";
  const values = correcting?.draft ?? { heading: isPerson ? name.replace(/,? \(?\d{3,4}\??-.*/, "") : name, dates: "", source: [links[0].title, links[0].date].filter(Boolean).join(", ") };
  const field = (name, more) => h("label", { class: "field" }, t(name === "dates" && !isPerson ? "new-period" : `new-${name}`), h("input", { name, value: values[name], dir: "auto", ...more }));
  const fault = h("p", { class: "failed", role: "alert", hidden: true });

  async function checked(form) {
    const person = Object.fromEntries(form);
    const { refusal } = await ask("check-person", { heading: person.heading, dates: person.dates, agent_type: type }).catch(() => ({}));
    fault.hidden = !refusal;
    if (!refusal) return person;
    show(fault, refusalInWords(refusal));
  }

  const title = correcting ? t("correct-title", correcting.name) : t(isSplit ? "split-title" : "create-title", count("documents", links.length));
  const fields = [field("heading", { required: true, autofocus: true }), field("dates", { placeholder: "1931-2004" }), field("source"), fault];
  return dialog(title, fields, t(correcting ? "save" : "create"), checked);
}

// `iris` are ticked to begin with. Any other record of the catalogue can be added, whatever its name.
export function chooseMerge(authorities, iris) {
  const rank = ({ iri }) => (iris.includes(iri) ? iris.indexOf(iri) : iris.length);
  const rows = authorities.toSorted((a, b) => rank(a) - rank(b));
  const [fault, body, results] = [h("p", { class: "failed", role: "alert", hidden: true }, t("merge-fault")), h("tbody"), h("p", { class: "buttons" })];

  const box = (type, name, value, label, checked) =>
    h("td", null, h("input", { type, name, value, checked, autofocus: checked && name === "record", "aria-label": `${t(`merge-${name}`)}: ${label}` }));

  function add(one, isTicked) {
    const label = one.number ? `${one.number}. ${heading(one)}` : heading(one), isFirst = one.iri === iris[0];
    body.append(h("tr", null,
      box("checkbox", "merged", one.iri, label, isTicked), box("radio", "record", one.iri, label, isFirst), box("radio", "heading", one.heading_of, label, isFirst),
      h("td", null, one.number && h("kbd", null, one.number), h("b", { dir: "auto" }, heading(one)), h("small", { dir: "auto" }, one.about), h("small", null, one.iri))));
    for (const other of one.headings.filter(({ iri }) => iri !== one.heading_of)) {
      body.append(h("tr", null, h("td"), h("td"), box("radio", "heading", other.iri, heading(other), false),
        h("td", null, h("span", { dir: "auto" }, heading(other)), h("small", null, t("merged-before")))));
    }
  }

  function take(one) {
    rows.push(one);
    add(one, true);
    body.lastChild.scrollIntoView({ block: "nearest" });
    search.value = "";
    show(results);
    search.focus();
  }

  const find = searching(({ rows: found }) => show(results, found.filter((one) => one.can_be_merged && !rows.some(({ iri }) => iri === one.iri)).slice(0, 8)
    .map((one) => h("button", { type: "button", dir: "auto", title: one.about, click: () => take(one) }, `+ ${heading(one)}`))));
  const search = h("input", { autocomplete: "off", input: () => find(search.value), keydown: (event) => event.key === "Enter" && event.preventDefault() });

  function chosen(form) {
    const merged = rows.filter(({ iri }) => form.getAll("merged").includes(iri));
    const [kept, headingOf] = [merged.find(({ iri }) => iri === form.get("record")), form.get("heading")];
    const hasHeading = merged.some((one) => one.heading_of === headingOf || one.headings.some(({ iri }) => iri === headingOf));
    let gone = merged.filter((one) => one !== kept);
    // To give a merged record another of its headings, the merge is decided again.
    if (kept && !gone.length && headingOf !== kept.heading_of) gone = kept.headings.filter(({ iri }) => iri !== kept.iri);
    fault.hidden = Boolean(kept) && hasHeading && gone.length > 0;
    return fault.hidden && { kept, gone, headingOf };
  }

  rows.forEach((one) => add(one, iris.includes(one.iri)));
  const table = h("div", { class: "scroll" }, h("table", { class: "choices" },
    h("thead", null, h("tr", null, ["merge-merged", "merge-record", "merge-heading", "authority"].map((key) => h("th", null, t(key))))), body));
  return dialog(t("merge-title"), [table, h("label", { class: "field" }, t("merge-search"), search), results, fault], t("merge"), chosen);
}
