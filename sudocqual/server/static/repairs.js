// The repair plan with what it would change, the plans that are applied, and the exports.
import { mayWrite } from "./decisions.js";
import { h, notify, show } from "./dom.js";
import { access, ask, request } from "./server.js";
import { count, heading, language, number, t } from "./words.js";

const line = (sign, one) => one && h("div", { class: sign === "-" ? "goes" : "comes", dir: "auto" }, `${sign} ${heading(one)} <${one.iri}>`);

const steps = (rows) => h("table", { class: "list steps" },
  h("thead", null, h("tr", null, ["repair", "documents-heading", "change"].map((key) => h("th", null, t(key))))),
  h("tbody", null, rows.map((step) => h("tr", null,
    h("td", null, t(`step-${step.kind}`)),
    h("td", { dir: "auto" }, h("span", { class: "clamp" }, [step.size !== 1 && count("documents", step.size), ...step.titles].filter(Boolean).join(" · "))),
    h("td", null, h("div", { class: "diff" }, line("-", step.old), line("+", step.new && { ...step.new, name: step.heading ?? step.new.name })), step.held && h("small", null, step.held))))));

export async function repairsPage(main) {
  const [plan, done, output] = [h("section"), h("section"), h("div")];
  const sure = h("input", { type: "checkbox", change: () => load().catch(failed) });
  const headings = h("input", { type: "checkbox" });
  const format = h("select", { change: () => (headings.disabled = format.value !== "marc") });
  const failed = (error) => notify(error.message, true);

  // While it is at work, a button takes no second click.
  const writing = (work) => async ({ currentTarget: button }) => {
    if (!mayWrite()) return;
    button.disabled = true;
    notify(t("working"));
    try {
      const [said, warnings] = await work();
      notify([said, ...warnings].join("\n"), warnings.length > 0);
    } catch (error) {
      failed(error);
    }
    button.disabled = false;
  };

  const changing = (path, body, said) => writing(async () => {
    const answer = await ask(path, {}, body).finally(load);
    return [t(said, answer.id), answer.warnings];
  });

  const choices = () => ({ format: format.value, headings: headings.checked && !headings.disabled });

  const diff = writing(async () => {
    const found = await ask("diff", {}, choices());
    show(output, h("pre", { class: "diff", tabindex: 0 }, found.lines.map((text) => h("div", { class: { "-": "goes", "+": "comes" }[text[0]] }, text))),
      found.total > found.lines.length && h("p", { class: "quiet" }, t("first-shown", number(found.lines.length))));
    return [count("lines", found.total), found.warnings];
  });

  const download = writing(async () => {
    const response = await request("export", {}, choices());
    const name = response.headers.get("content-disposition").match(/"(.*)"/)[1];
    const address = URL.createObjectURL(await response.blob());
    h("a", { href: address, download: name }).click();
    setTimeout(() => URL.revokeObjectURL(address), 60000);
    return [t("downloaded", name), JSON.parse(response.headers.get("x-warnings"))];
  });

  async function load() {
    const found = await ask("plan", { sure: Number(sure.checked) });
    if (!format.options.length) show(format, found.formats.map((value) => h("option", { value, selected: value === "marc" }, t(`format-${value}`))));
    show(plan,
      found.warnings.slice(0, 5).map((warning) => h("p", { class: "failed" }, warning)),
      h("p", { class: "filters" }, access.writable && found.total > 0 &&
        h("button", { class: "main", click: changing("apply", { sure: sure.checked, digest: found.digest }, "applied") }, t("apply", count("repairs-count", found.total))),
      (found.sure > 0 || sure.checked) && h("label", null, sure, t("with-sure", number(found.sure)))),
      found.total ? steps(found.steps) : h("p", null, t("no-repair")),
      found.total > found.steps.length && h("p", { class: "quiet" }, t("first-shown", found.steps.length)),
      found.held.length > 0 && [h("h3", null, t("held")), steps(found.held)]);
    show(done, found.applied.length ? h("ul", { class: "reviews" }, found.applied.map((one) => h("li", null,
      h("code", null, one.id), ` ${new Date(one.time).toLocaleString(language())} · ${count("repairs-count", one.steps)}`,
      access.writable && h("button", { click: changing("undo-repair", { id: one.id }, "repair-undone") }, t("undo"))))) : h("p", null, t("none-applied")));
  }

  await load();
  show(main, h("h1", null, t("repairs")), h("h2", null, t("plan")), plan, h("h2", null, t("applied-plans")), done,
    access.writable && [h("h2", null, t("export")), h("section", null,
      h("p", { class: "filters" }, h("label", null, t("format"), format), h("label", null, headings, t("with-headings")),
        h("span", { class: "buttons" }, h("button", { click: diff }, t("show-diff")), h("button", { class: "main", click: download }, t("download")))),
      output)]);
}
