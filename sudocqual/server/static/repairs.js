// The repair plan with what it would change, the plans that are applied with what each does now, and the exports.
import { mayWrite } from "./decisions.js";
import { differenceInWords, when } from "./described.js";
import { h, keepingFocus, lapsedNotice, notify, show } from "./dom.js";
import { access, ask, request } from "./server.js";
import { count, heading, number, t } from "./words.js";

const line = (sign, one) => one && h("div", { class: sign === "-" ? "goes" : "comes", dir: "auto" }, `${sign} ${heading(one)}`);

// The steps of an applied plan have a state.
const steps = (rows) => h("table", { class: "list steps" },
  h("thead", null, h("tr", null, ["repair", "documents-heading", "change", rows[0].state && "status"].map((key) => key && h("th", null, t(key))))),
  h("tbody", null, rows.map((step) => h("tr", null,
    h("td", null, t(`step-${step.kind}`)),
    h("td", { dir: "auto" }, h("span", { class: "clamp" }, [step.size > 1 && count("documents", step.size), ...step.titles].filter(Boolean).join(" · "))),
    h("td", null, h("div", { class: "diff" }, line("-", step.old), line("+", step.new))),
    step.state && h("td", null, t(`state-${step.state}`), step.difference && h("small", { class: "block" }, differenceInWords(step.difference)))))));

function planState({ laid, size, states }) {
  if (!laid) return "plan-dead";
  return (states.applied ?? 0) + (states.unbacked ?? 0) + (states["in-source"] ?? 0) === size ? "plan-applied" : "plan-partly";
}

export async function repairsPage(main, _, signal) {
  const [plan, done, output] = [h("section"), h("section"), h("div")];
  const failed = (error) => notify(error.message, true);
  const sure = h("input", { id: "sure", type: "checkbox", change: () => load().catch(failed) });
  const headings = h("input", { type: "checkbox", change: () => followWithDiff() });
  const format = h("select", { change: () => ((headings.disabled = format.value !== "marc"), followWithDiff()) });
  const unfolded = new Map();
  let [asked, diffsAsked] = [0, 0], showsDiff = false, drawnFor = null;

  // While it is at work, a button takes no second click.
  const writing = (work) => async ({ currentTarget: button }) => {
    if (!mayWrite()) return;
    button.disabled = true;
    notify(t("working"));
    try {
      const [said, warnings = []] = await work();
      notify([said, ...warnings].join("\n"), warnings.length > 0);
    } catch (error) {
      failed(error);
    }
    button.disabled = false;
  };

  const apply = (digest) => writing(async () => {
    const { id, laid } = await ask("apply", {}, { sure: sure.checked, digest }).finally(load);
    return [t("applied", id, count("repairs-count", laid))];
  });

  const undo = (id) => writing(async () => [t("repair-undone", (await ask("undo-repair", {}, { id }).finally(load)).id)]);

  const choices = () => ({ format: format.value, headings: headings.checked && !headings.disabled });

  async function drawDiff() {
    const turn = ++diffsAsked;
    showsDiff = true;
    show(output);
    const found = await ask("diff", {}, choices()).catch((error) => ({ error }));
    if (turn !== diffsAsked) return;
    show(output, found.error ? h("p", null, found.error.message) : [
      found.warnings.map((warning) => h("p", { class: "failed" }, warning)),
      h("p", { class: "quiet" }, count("lines", found.total), found.total > found.lines.length && `. ${t("first-shown", number(found.lines.length))}`),
      found.total > 0 && h("pre", { class: "diff", tabindex: 0 }, found.lines.map((text) => h("div", { class: { "-": "goes", "+": "comes" }[text[0]] }, text))),
    ]);
  }

  const followWithDiff = () => showsDiff && drawDiff();

  const download = writing(async () => {
    const response = await request("export", {}, choices());
    const name = response.headers.get("content-disposition").match(/"(.*)"/)[1];
    const address = URL.createObjectURL(await response.blob());
    h("a", { href: address, download: name }).click();
    setTimeout(() => URL.revokeObjectURL(address), 60000);
    return [t("downloaded", name), JSON.parse(response.headers.get("x-warnings"))];
  });

  const appliedPlan = (one, place) => h("li", null,
    h("p", { class: "filters" }, h("b", null, t(planState(one))), h("code", null, one.id), when(one.time),
      h("span", null, Object.entries(one.states).map(([state, size]) => `${count("repairs-count", size)} · ${t(`state-${state}`)}`).join(" ; ")),
      access.writable && h("button", { id: `undo ${one.id}`, click: undo(one.id) }, t("undo"))),
    h("details", { open: unfolded.get(one.id) ?? place === 0, toggle: ({ target }) => unfolded.set(one.id, target.open) },
      h("summary", null, t("what-it-did")), h("div", { class: "scroll", tabindex: 0 }, steps(one.steps)), one.size > one.steps.length && h("p", { class: "quiet" }, t("first-shown", one.steps.length))));

  async function load() {
    const turn = ++asked;
    const found = await ask("plan", { sure: Number(sure.checked) });
    if (turn !== asked) return;
    if (!format.options.length) show(format, found.formats.map((value) => h("option", { value, selected: value === "marc" }, t(`format-${value}`))));
    keepingFocus(() => {
      show(plan,
        lapsedNotice(found.lapsed),
        h("p", { class: "filters" },
          access.writable && found.total > 0 && h("button", { class: "main", click: apply(found.digest) }, t("apply", count("repairs-count", found.total))),
          (found.sure > 0 || sure.checked) && h("label", null, sure, t("with-sure", number(found.sure)))),
        found.total ? steps(found.steps) : h("p", null, t("no-repair")),
        found.total > found.steps.length && h("p", { class: "quiet" }, t("first-shown", found.steps.length)),
        found.held.length > 0 && [h("h3", null, t("held")), h("p", { class: "quiet" }, t("held-why")), steps(found.held)]);
      show(done, found.applied.length ? h("ul", { class: "plans" }, found.applied.map(appliedPlan)) : h("p", null, t("none-applied")));
    });
    if (found.state !== drawnFor) followWithDiff();
    drawnFor = found.state;
  }

  document.addEventListener("changed", () => load().catch(failed), { signal });
  await load();
  show(main, h("h1", null, t("repairs")), h("h2", null, t("plan")), plan, h("h2", null, t("applied-plans")), done,
    access.writable && [h("h2", null, t("export")), h("section", null,
      h("p", { class: "quiet" }, t("export-of")),
      h("p", { class: "filters" }, h("label", null, t("format"), format), h("label", null, headings, t("with-headings")),
        h("span", { class: "buttons" }, h("button", { click: () => mayWrite() && drawDiff() }, t("show-diff")), h("button", { class: "main", click: download }, t("download")))),
      output)]);
}
