// A SPARQL editor on the public endpoint, with the ready questions.
import { h, iriLink, show } from "./dom.js";
import { ask } from "./server.js";
import { number, t } from "./words.js";

const ROWS = 1000;
let draft, question = "erroneous-links";

// A value goes into the query as one term, whatever it holds.
function term(kind, value) {
  if (kind !== "IRI") return JSON.stringify(value);
  const iri = value.replace(/^<(.*)>$/, "$1");
  if (/^[a-z][\w+.-]*:[^\s<>"{}|^`\\]+$/i.test(iri)) return `<${iri}>`;
  throw new Error(t("not-an-iri", value));
}

function withValues(query, fields) {
  const values = fields.filter((field) => field.value.trim()).map((field) => ` VALUES ?${field.name} { ${term(field.dataset.kind, field.value.trim())} }`);
  return query.replace(/\bWHERE\s*\{/i, (start) => start + values.join(""));
}

async function run(query, accept) {
  const response = await fetch("sparql", { method: "POST", headers: { "Content-Type": "application/sparql-query", Accept: accept }, body: query });
  if (!response.ok) throw new Error(await response.text());
  return response;
}

const cell = (term) => h("td", { dir: "auto", class: term?.value.length > 120 && "long" }, term && (term.type === "uri" ? iriLink(term.value) : String(term.value)));

async function answer(query) {
  const response = await run(query, "application/sparql-results+json, text/turtle");
  if (!response.headers.get("content-type").includes("json")) return h("pre", null, await response.text());
  const { head, results, boolean } = await response.json();
  if (!results) return h("p", null, t(boolean ? "yes" : "no"));
  const rows = results.bindings;
  return [
    h("p", { class: "quiet" }, t(rows.length > ROWS ? "first-rows" : "rows", number(rows.length), number(ROWS))),
    h("table", { class: "list" }, h("thead", null, h("tr", null, head.vars.map((name) => h("th", null, name)))),
      h("tbody", null, rows.slice(0, ROWS).map((row) => h("tr", null, head.vars.map((name) => cell(row[name])))))),
  ];
}

export async function sparqlPage(main) {
  const questions = await ask("questions");
  const output = h("section", { class: "wide", hidden: true, tabindex: 0 });
  const editor = h("textarea", {
    "aria-label": "SPARQL",
    rows: 16,
    spellcheck: "false",
    input: () => (draft = editor.value),
    keydown: (event) => event.key === "Enter" && (event.ctrlKey || event.metaKey) && go(),
  }, draft ?? questions[question].text);
  const parameters = h("span", { class: "filters" });

  const drawParameters = () => show(parameters, questions[question].parameters.map(([name, kind]) =>
    h("label", null, t(`parameter-${name}`), h("input", { name, "data-kind": kind, keydown: (event) => event.key === "Enter" && go() }))));

  const asked = async () => answer(withValues(editor.value, [...parameters.querySelectorAll("input")]));

  async function go() {
    output.hidden = false;
    show(output, "…");
    show(output, await asked().catch((error) => h("p", { class: "failed" }, error.message)));
  }

  function chosen({ target }) {
    question = target.value;
    draft = editor.value = questions[question].text;
    drawParameters();
  }

  drawParameters();
  show(main,
    h("h1", null, "SPARQL"),
    h("div", { class: "filters" },
      h("label", null, t("questions"), h("select", { change: chosen },
        Object.keys(questions).map((name) => h("option", { value: name, selected: name === question }, t(name))))),
      parameters,
      h("span", { class: "quiet" }, t("endpoint"), " ", h("code", null, new URL("sparql", location.href).href))),
    editor,
    h("p", null, h("button", { class: "main", click: go }, t("run")), h("span", { class: "quiet" }, " Ctrl + ↵")),
    output);
}
