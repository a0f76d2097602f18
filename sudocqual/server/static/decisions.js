// Review decisions on their way to the journal, one act at a time. The cataloguer goes on meanwhile.
import { notify, pause } from "./dom.js";
import { described } from "./described.js";
import { access, ask, reviewer } from "./server.js";
import { t } from "./words.js";

const waiting = [];
const SLOW = 2500;

addEventListener("beforeunload", (event) => waiting.length > 1 && event.preventDefault());

export const pending = () => new Set(waiting.flatMap((act) => act.subjects ?? []));

export function mayWrite() {
  const lacking = !access.token ? "token" : !reviewer() ? "reviewer" : null;
  if (!lacking) return true;
  notify(t(access.writable ? `need-${lacking}` : "read-only"), true);
  document.getElementById(lacking)?.focus();
  return false;
}

// Each gives a promise of the server's answer, or of null if it refused.
export const decide = (decisions, done) =>
  queued({ path: "review", body: { decisions }, subjects: decisions.flatMap((one) => one.subjects), done: () => done });

export const acceptAll = (filter, digest, done) => queued({ path: "accept", query: filter, body: { digest }, done: () => done });

export const undo = (act) =>
  queued({ path: "withdraw", body: { act }, done: ({ withdrawn }) => t("undone", described(withdrawn)) });

function queued(act) {
  if (!mayWrite()) return Promise.resolve(null);
  return new Promise((resolve) => {
    waiting.push({ ...act, resolve });
    if (waiting.length === 1) send();
  });
}

async function send() {
  const failures = [];
  while (waiting.length) {
    const act = waiting[0];
    let answer = null;
    notify(t("saving"));
    const slow = setTimeout(() => notify(t("waiting")), SLOW);
    try {
      answer = await whenFree(act);
      notify(act.done(answer), false, act.path !== "withdraw" && { label: t("undo"), act: () => undo(answer.recorded[0]) });
      failures.push(...answer.problems.map((problem) => `${act.done(answer)} ${t("however")} ${problem}`));
    } catch (error) {
      failures.push(`${t("not-recorded")} ${error.message}`);
    }
    clearTimeout(slow);
    waiting.shift();
    act.resolve(answer);
    document.dispatchEvent(new CustomEvent("decided", { detail: answer?.withdrawn?.parts[0].iri }));
  }
  if (failures.length) notify(failures.join("\n"), true);
}

// The server itself waits for an audit. It is only too busy when another reviewer's decision is waiting there.
async function whenFree({ path, query, body }) {
  for (;;) {
    try {
      return await ask(path, query, { ...body, reviewer: reviewer() });
    } catch (error) {
      if (error.status !== 503) throw error;
      await pause(1000);
    }
  }
}
