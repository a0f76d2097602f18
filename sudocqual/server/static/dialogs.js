// The forms that come before a decision. Each gives a promise of what was chosen, or of null.
import { h, show } from "./dom.js";
import { count, heading, t } from "./words.js";

export function dialog(title, content, action, chosen) {
  return new Promise((resolve) => {
    const submit = (event) => {
      const value = chosen(new FormData(event.target));
      if (value) resolve(value);
      else event.preventDefault();
    };
    const box = h("dialog", { "aria-labelledby": "dialog-title", close: () => (box.remove(), resolve(null)) },
      h("form", { method: "dialog", submit }, h("h2", { id: "dialog-title" }, title), content,
        h("p", { class: "buttons end" },
          h("button", { type: "button", click: () => box.close() }, t("cancel")), h("button", { class: "main" }, action))));
    document.body.append(box);
    box.showModal();
  });
}

const plain = (text) => text.normalize("NFD").replace(/\p{M}/gu, "").toLowerCase();

// Nothing is decided before Enter, so that 12 can be typed as well as 1.
export function chooseAuthority(authorities, size, typed) {
  let found = [], place = 0, others = [], turn = 0;
  const action = h("span");
  const list = h("ul", { id: "choices", role: "listbox", tabindex: 0, "aria-label": t("authorities") });

  function draw() {
    const wanted = plain(input.value.trim());
    const own = /^\d{1,3}$/.test(wanted)
      ? authorities.filter((one) => String(one.number).startsWith(wanted))
      : authorities.filter((one) => wanted.split(/\s+/).every((word) => plain(`${heading(one)} ${one.iri}`).includes(word)));
    found = [...own, ...others.filter((one) => !own.some(({ iri }) => iri === one.iri))];
    place = Math.max(0, Math.min(place, found.length - 1));
    show(list, found.map((one, number) =>
      h("li", { id: `choice-${number}`, role: "option", "aria-selected": String(number === place), click: () => ((place = number), draw()) },
        one.number && h("kbd", null, one.number), h("b", { dir: "auto" }, heading(one)), h("small", { dir: "auto" }, one.about))));
    list.hidden = !found.length;
    input.setAttribute("aria-activedescendant", found.length ? `choice-${place}` : "");
    list.children[place]?.scrollIntoView({ block: "nearest" });
    show(action, found.length ? [t("move-to", heading(found[place])), found[place].number && ` [${found[place].number}]`] : t("no-such-authority"));
  }

  async function search() {
    const own = ++turn;
    [place, others] = [0, []];
    draw();
    if (input.value.trim().length < 4) return;
    const { result } = await (await fetch(`reconcile/suggest/entity?${new URLSearchParams({ prefix: input.value })}`)).json();
    if (own !== turn) return;
    others = (result ?? []).map(({ id, name, description }) => ({ iri: id, name, about: description }));
    draw();
  }

  const keydown = (event) => {
    const by = { ArrowDown: 1, ArrowUp: -1 }[event.key];
    if (by) (event.preventDefault(), (place += by), draw());
  };
  const input = h("input", { role: "combobox", "aria-controls": "choices", "aria-expanded": "true", autofocus: true, autocomplete: "off", input: search, keydown });
  input.value = typed;
  const chosen = dialog(t("move-title", count("documents", size)), [h("label", { class: "field" }, t("move-search"), input), list], action, () => found[place]);
  draw();
  input.setSelectionRange(typed.length, typed.length);
  return chosen;
}

export function describePerson(links, isSplit, earlier) {
  const field = (name, value, more) => h("label", { class: "field" }, t(`new-${name}`), h("input", { name, value: earlier?.[name] ?? value, dir: "auto", ...more }));
  const name = links.map((link) => link.name).reduce((a, b) => (b.length > a.length ? b : a));
  return dialog(t(isSplit ? "split-title" : "create-title", count("documents", links.length)), [
    field("heading", name.replace(/,? \(?\d{3,4}\??-.*/, ""), { required: true, autofocus: true }),
    field("dates", "", { placeholder: "1931-2004" }),
    field("source", [links[0].title, links[0].date].filter(Boolean).join(", ")),
  ], t("create"), (form) => Object.fromEntries(form));
}

export function chooseMerge(authorities, iris) {
  const rows = authorities.toSorted((a, b) => rank(a) - rank(b));
  function rank({ iri }) {
    return iris.includes(iri) ? iris.indexOf(iri) : iris.length;
  }
  const fault = h("p", { class: "failed", hidden: true }, t("merge-fault"));
  const box = (type, name, one, checked) =>
    h("td", null, h("input", { type, name, value: one.iri, checked, autofocus: checked && name === "record", "aria-label": `${t(`merge-${name}`)}: ${one.number}. ${heading(one)}` }));
  const table = h("div", { class: "scroll" }, h("table", { class: "choices" },
    h("thead", null, h("tr", null, ["merge-merged", "merge-record", "merge-heading", "authority"].map((key) => h("th", null, t(key))))),
    h("tbody", null, rows.map((one) => h("tr", null,
      box("checkbox", "merged", one, iris.includes(one.iri)), box("radio", "record", one, one.iri === iris[0]), box("radio", "heading", one, one.iri === iris[0]),
      h("td", null, h("kbd", null, one.number), h("b", { dir: "auto" }, heading(one)), h("small", { dir: "auto" }, one.about), h("small", null, one.iri)))))));
  return dialog(t("merge-title"), [table, fault], t("merge"), (form) => {
    const [merged, kept, named] = [form.getAll("merged"), form.get("record"), form.get("heading")];
    fault.hidden = merged.length > 1 && merged.includes(kept) && merged.includes(named);
    return fault.hidden && { kept, named, gone: merged.filter((iri) => iri !== kept) };
  });
}
