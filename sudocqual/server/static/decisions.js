// A reviewer's acts on their way to the journal. Each has an id, so that it can be sent again and be named by an undo.
// The tab keeps an act until the server has it. What the reviewer is then told comes from the server's answer alone.
import { follow, isHeldUp, look, waitingSubjects } from "./activity.js";
import { decisionsOf, described, refusalInWords, signed } from "./described.js";
import { dialog } from "./dialogs.js";
import { h, notify, pause } from "./dom.js";
import { access, ask, recall, remember, reviewer } from "./server.js";
import { t } from "./words.js";

const READING_TIME = 4000;
const unsent = recall("unsent", []);
const awaited = new Map(recall("awaited", []));
const resolvers = new Map();
let refusals = [], isSending = false;

addEventListener("beforeunload", (event) => unsent.length > 0 && event.preventDefault());

const save = () => (remember("unsent", unsent), remember("awaited", [...awaited]));

export const pending = () => new Set([...unsent.flatMap((act) => act.subjects), ...[...awaited.values()].flat(), ...waitingSubjects()]);

export function mayWrite() {
  const lacking = !access.token ? "token" : !reviewer() ? "reviewer" : null;
  if (!lacking) return true;
  notify(t(access.writable ? `need-${lacking}` : "read-only"), true);
  document.getElementById(lacking)?.focus();
  return false;
}

// This reviewer's acts in this tab that can be undone, oldest first, each with its description once that is known.
const undoable = () => recall(`undoable ${reviewer()}`, []);

function setUndoable(acts) {
  if (JSON.stringify(acts) === JSON.stringify(undoable())) return;
  remember(`undoable ${reviewer()}`, acts.slice(-50));
  document.dispatchEvent(new Event("undoable"));
}

export const lastAct = () => undoable().at(-1);

// Each gives a promise of the server's last answer. `shown` has, by IRI, what the page showed of each record.
// `answered` is called before the pages are told of the change.
export const decide = (decisions, shown, answered) =>
  queued({ path: "review", body: { decisions, shown }, subjects: decisions.flatMap((one) => one.subjects), answered });

export const acceptAll = (filter, digest) => queued({ path: "accept", query: [...filter], body: { digest } });

// `named` is { act } or { decision }.
export async function withdraw(named) {
  setUndoable(undoable().filter(({ id }) => id !== named.act));
  const answer = await queued({ path: "withdraw", body: named, canBeUndone: false });
  if (answer?.refusal?.cause !== "anothers") return answer;
  const note = h("label", { class: "field" }, t("why"), h("input", { name: "note" }));
  const content = [h("ul", null, answer.refusal.decisions.map((act) => h("li", { dir: "auto" }, signed(act), act.note && h("q", null, act.note)))), h("p", null, t("withdraw-signed", reviewer())), note];
  const confirmed = await dialog(t("withdraw-title"), content, t("withdraw"), (form) => ({ ...named, note: form.get("note"), confirmed: true }));
  return confirmed && queued({ path: "withdraw", body: confirmed });
}

export function undoLast() {
  const last = lastAct();
  if (last) return withdraw({ act: last.id });
  if (mayWrite()) notify(t("no-last-act"), true);
}

function queued({ path, query = [], body, subjects = [], canBeUndone = true, answered }) {
  if (!mayWrite()) return Promise.resolve(null);
  const id = [...crypto.getRandomValues(new Uint8Array(8))].map((byte) => byte.toString(16).padStart(2, "0")).join("");
  unsent.push({ path, query, subjects, body: { ...body, id, reviewer: reviewer() } });
  if (canBeUndone) setUndoable([...undoable(), { id }]);
  save();
  refusals = refusals.filter(({ time }) => Date.now() - time < READING_TIME);
  tell(t("saving"));
  send();
  return new Promise((resolve) => resolvers.set(id, (answer) => (answered?.(), resolve(answer))));
}

// In order. An act that got no answer is sent again, since the server takes each id once.
export async function send() {
  if (isSending) return;
  isSending = true;
  while (unsent.length) {
    const { path, query, body, subjects } = unsent[0];
    const answer = await ask(path, query, body).catch(({ status, answer, message }) => {
      if (!status || (status >= 500 && status !== 500) || status === 401) return null;
      return { id: body.id, state: "refused", refusal: answer.refusal ?? { message } };
    });
    if (!answer) {
      tell(t("not-sent"));
      await pause(1000);
      continue;
    }
    unsent.shift();
    awaited.set(body.id, subjects);
    const settled = take([answer]);
    if (answer.state === "waiting") tell(t(isHeldUp() ? "kept-waiting" : "kept-recording", described(answer.act)), undoOffer(answer));
    if (settled) document.dispatchEvent(new CustomEvent("changed", { detail: settled }));
    look();
  }
  isSending = false;
}

const undoOffer = ({ id }) => ({ label: t("undo"), act: () => withdraw({ act: id }) });

// A refusal stays in sight while the acts that were sent behind it are answered.
function tell(text, offer = null) {
  notify([...refusals.map((one) => one.text), text].filter(Boolean).join("\n"), refusals.length > 0, offer);
}

// Gives the last of the answers that end an act, if there is one.
function take(answers) {
  let settled = null;
  for (const answer of answers.filter(({ id }) => awaited.has(id))) {
    setUndoable(undoable().map((one) => (one.id === answer.id ? { ...one, act: answer.act } : one)));
    if (answer.state === "waiting") continue;
    awaited.delete(answer.id);
    report(answer);
    resolvers.get(answer.id)?.(answer);
    resolvers.delete(answer.id);
    settled = answer;
  }
  save();
  return settled;
}

function report(answer) {
  const { id, state, act, refusal } = answer;
  if (state === "recorded") {
    const others = answer.also_by.length > 0 && t(act.kind === "withdraws" ? "still-stands" : "also-by", answer.also_by.join(", "));
    return tell([described(act), others].filter(Boolean).join(" "), undoOffer(answer));
  }
  if (refusal?.cause === "anothers") return tell("");
  // An undo must not now reach past this act, to one that the reviewer does not have in mind.
  const acts = undoable(), place = acts.findIndex((one) => one.id === id);
  setUndoable(place < 0 ? [] : acts.slice(place + 1));
  if (state === "repeated") return tell(t("repeated", act ? decisionsOf(act) : ""));
  refusals.push({ time: Date.now(), text: `${t("not-recorded")} ${refusal ? refusalInWords(refusal) : t("unknown-act")}` });
  tell("");
}

follow(() => [...awaited.keys()], take);
