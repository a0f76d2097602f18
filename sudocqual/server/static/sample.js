// The blind review of a sample: one link at a time, with the records and none of the audit's verdicts.
import { decide, mayWrite, pending, undoLast } from "./decisions.js";
import { h, iriLink, keepingFocus, notify, progress, route, show } from "./dom.js";
import { facts, folded, ownCatalogue } from "./evidence.js";
import { access, ask } from "./server.js";
import { roleInWords } from "./terms.js";
import { number, t } from "./words.js";

const ANSWERS = [
  { key: "y", verdict: "same", label: "answer-right" },
  { key: "n", verdict: "different", label: "answer-wrong" },
  { key: "?", verdict: "unsure", label: "answer-cannot-tell" },
];

const documentPanel = ({ name, roles, document: book }, address) => h("section", null,
  h("h2", null, t("document")),
  h("h3", { dir: "auto" }, iriLink(book.iri, book.title || book.iri)),
  facts({
    name: [name],
    role: roles.map(roleInWords),
    date: book.date ? [book.date] : [],
    with: book.contributors,
    publisher: book.publishers,
    subject: book.subjects,
  }),
  ownCatalogue(address),
  folded("source-record", "source", book.iri));

function otherDocument({ iri, title, date, contributors, publishers, subjects }) {
  const context = [date, ...contributors.slice(0, 3), ...publishers.slice(0, 1), ...subjects.slice(0, 3)];
  return h("li", { dir: "auto" }, iriLink(iri, title || iri), h("small", { class: "clamp" }, context.filter(Boolean).join(" · ")));
}

function authorityPanel({ authority, heading, variants, notes, other_documents: others, linked_documents: linked }, address) {
  return h("section", null,
    h("h2", null, t("linked-record")),
    h("h3", { dir: "auto" }, iriLink(authority, heading || authority)),
    !heading && h("p", { class: "quiet" }, t("record-not-loaded")),
    facts({ variants }),
    notes.length > 0 && h("ul", { class: "sources" }, notes.map((note) => h("li", { dir: "auto" }, note))),
    ownCatalogue(address),
    heading && folded("source-record", "source", authority),
    h("h2", null, t("its-other-documents", number(linked))),
    h("ul", { class: "others" }, others.map(otherDocument)),
    others.length < linked && h("p", { class: "quiet" }, t("some-shown", others.length)));
}

export async function samplePage(main, _, signal) {
  const answeredPlaces = [];
  // While it is null, no link is in front of the reviewer, and keys answer nothing.
  let current = null;
  let start = 0, asked = 0, drawnAs;

  const failed = (error) => notify(error.message, true);

  function turnTo(place) {
    current = null;
    start = place;
    main.setAttribute("aria-busy", "true");
    return load().catch(failed);
  }

  function answer(verdict) {
    if (!current || !mayWrite()) return;
    const { question, place } = current;
    const note = main.querySelector("#note").value;
    decide([{ verdict, subjects: [question.mention], authority: question.authority, note }], question.shown);
    answeredPlaces.push(place);
    turnTo(place + 1);
  }

  const skip = () => current && turnTo(current.place + 1);

  async function undo() {
    const undoing = undoLast();
    if (!undoing) return;
    const place = answeredPlaces.pop() ?? start;
    if ((await undoing)?.state === "recorded") turnTo(place);
  }

  const button = (key, label, click) => h("button", { id: label, click }, h("kbd", null, key), t(label));

  const controls = () => h("div", { class: "buttons answers" },
    h("b", null, t("is-link-right")),
    access.writable && ANSWERS.map(({ key, verdict, label }) => button(key, label, () => answer(verdict))),
    button("→", "skip", skip),
    access.writable && [
      button("u", "undo", undo),
      h("label", null, h("kbd", null, "t"), t("note"), h("input", { id: "note", keydown: (event) => event.key === "Enter" && event.target.blur() })),
    ]);

  function content(page) {
    if (!page.sample) return h("p", null, t("no-sample"));
    if (current) {
      const panels = [documentPanel(page.question, page.addresses[0]), authorityPanel(page.question, page.addresses[1])];
      return [controls(), h("div", { class: "panels" }, panels)];
    }
    if (page.left) return h("p", null, t("saving"));
    return h("p", null, `${t("sample-done")} `, h("a", { href: route("overview") }, t("see-measurement")));
  }

  const [counter, body] = [h("div"), h("div")];

  async function load() {
    const turn = ++asked;
    // An act that is on its way when the request leaves may not have reached the server before it.
    const onItsWay = pending();
    const page = await ask("sample", { start });
    if (turn !== asked || signal.aborted) return;
    current = page.question && !onItsWay.has(page.question.mention) ? page : null;
    if (current) start = current.place;
    show(counter, page.sample && progress({ reviewed: page.size - page.left, left: page.left }));
    // The same link is not drawn again, which would lose its note and fold its records.
    const state = JSON.stringify([page.sample, current ? current.question : page.left]);
    if (state !== drawnAs) keepingFocus(() => show(body, content(page)));
    drawnAs = state;
    main.removeAttribute("aria-busy");
  }

  document.addEventListener("changed", () => load().catch(failed), { signal });
  document.addEventListener("keydown", (event) => {
    if (event.ctrlKey || event.metaKey || event.altKey || event.repeat) return;
    if (event.target.matches("input") || document.querySelector("dialog[open]")) return;
    const chosen = ANSWERS.find(({ key }) => key === event.key);
    if (chosen) answer(chosen.verdict);
    if (event.key === "ArrowRight") skip();
    if (event.key === "u") undo();
    if (event.key === "t") {
      event.preventDefault();
      main.querySelector("#note")?.focus();
    }
  }, { signal });
  show(main, h("div", { class: "filters" }, h("h1", null, t("sample")), counter), h("p", { class: "quiet" }, t("blind")), body);
  await load();
}
