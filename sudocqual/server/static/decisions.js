// Review decisions on their way to the journal. The cataloguer goes on while a name is audited again.
import { notify } from "./dom.js";
import { access, ask, reviewer } from "./server.js";
import { t } from "./words.js";

const waiting = [];
const made = [];
let sending = [];

export const pending = (iri) => [...sending, ...waiting].some((decision) => decision.subjects.includes(iri));
const changed = (detail) => document.dispatchEvent(new CustomEvent("decided", { detail }));

addEventListener("beforeunload", (event) => sending.length && event.preventDefault());

export function decide(decision) {
  const lacking = !access.token ? "token" : !reviewer() ? "reviewer" : null;
  if (lacking) {
    notify(t(access.writable ? `need-${lacking}` : "read-only"), true);
    document.getElementById(lacking)?.focus();
    return false;
  }
  waiting.push(decision);
  if (!sending.length) send();
  return true;
}

export const undo = () => decide({ verdict: "undo", subjects: [] });

// All that waits goes at once, up to an undo, which must know what came before it.
function nextBatch() {
  const stop = waiting.findIndex((decision) => decision.verdict === "undo" || decision.alone);
  if (stop !== 0) return waiting.splice(0, stop < 0 ? waiting.length : stop);
  const first = waiting.shift();
  if (first.verdict !== "undo") return [first];
  const last = made.pop();
  if (!last) notify(t("nothing-to-undo"), true);
  return last ? [{ verdict: "withdraw", subjects: last.ids, undone: last }] : [];
}

async function send() {
  while (waiting.length) {
    if (!(sending = nextBatch()).length) continue;
    const batch = sending;
    notify(t("saving"));
    try {
      const { recorded, problems } = await ask("review", {}, { reviewer: reviewer(), decisions: batch });
      batch.forEach((decision, place) => {
        if (decision.verdict !== "withdraw" && recorded[place].length) made.push({ ids: recorded[place], about: decision.subjects[0] });
      });
      const done = t(batch.at(-1).verdict === "withdraw" ? "withdrawn" : "recorded");
      notify(done);
      for (const problem of problems) failure += `${done} ${t("however")} ${problem}\n`;
    } catch (error) {
      // One refusal must not lose the others of its batch.
      if (batch.length > 1) waiting.unshift(...batch.map((decision) => ({ ...decision, alone: true })));
      else refused(batch[0], error);
    }
    sending = [];
    changed(batch[0].undone?.about);
  }
  if (failure) notify(failure, true);
  failure = "";
}

let failure = "";

function refused(decision, error) {
  if (decision.undone && error.status !== 400) made.push(decision.undone);
  failure += `${t("not-recorded")} ${error.message}\n`;
}
