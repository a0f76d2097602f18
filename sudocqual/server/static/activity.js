// What the store is doing, and which decisions wait for it. Every page shows it, and is told when the store changes.
import { described, refusalInWords, signed } from "./described.js";
import { h, show } from "./dom.js";
import { access, ask, reviewer } from "./server.js";
import { count, hasWords, number, t } from "./words.js";

const [SOON, LATER] = [150, 1500];
// A decision is usually recorded sooner than this, and the banner would only flicker.
const PATIENCE = 1500;
let latest = null, drawn = "", waitingSince = null, timer, asked = 0;
let follower = { acts: () => [], answered: () => {} };

// `acts` gives the ids of this tab's acts that have no last answer yet, and `answered` takes their answers.
export const follow = (acts, answered) => (follower = { acts, answered });

export const waitingSubjects = () => latest?.pending ?? [];

const isLong = (writing) => writing && writing.task !== "review";

export const isHeldUp = () => Boolean(isLong(latest?.writing));

export async function look() {
  const turn = ++asked;
  clearTimeout(timer);
  const found = await ask("status", follower.acts().map((id) => ["act", id])).catch(() => null);
  if (turn !== asked) return;
  const before = latest;
  latest = found ?? latest;
  waitingSince = found?.waiting ? waitingSince ?? Date.now() : null;
  draw(found);
  const settled = found ? follower.answered(Object.values(found.answers)) : null;
  if (found && before && (settled || found.state !== before.state || found.waiting < before.waiting)) {
    document.dispatchEvent(new CustomEvent("changed", { detail: settled }));
  }
  timer = setTimeout(look, found?.token && follower.acts().length > 0 && !isHeldUp() ? SOON : LATER);
}

// The banner stays in sight, and what else does must keep clear of it.
new ResizeObserver(([{ target }]) => document.documentElement.style.setProperty("--banner", `${target.offsetHeight}px`))
  .observe(document.getElementById("activity"));

function writingInWords({ task, stage, done, total }) {
  return [
    h("b", null, t(`writing-${task}`)),
    hasWords(`stage-${stage}`) && t(`stage-${stage}`),
    total > 0 && [h("progress", { max: total, value: done, "aria-label": t(`writing-${task}`) }), t("done-of", number(done), number(total))],
  ];
}

function draw(found) {
  const isSlow = waitingSince !== null && Date.now() - waitingSince > PATIENCE;
  const writing = found && (isLong(found.writing) || isSlow) ? found.writing : null;
  const waiting = found && (writing || isSlow) ? found.waiting : 0;
  const refused = found?.open.filter((one) => one.state === "refused" && one.act.reviewer === reviewer()) ?? [];
  const content = JSON.stringify([found?.token, writing, waiting, found?.open, refused.length, t("close")]);
  if (content === drawn) return;
  drawn = content;
  const banner = document.getElementById("activity");
  const isUnfolded = banner.querySelector("details")?.open ?? true;
  const acts = found?.open.filter((one) => one.state === "waiting") ?? [];
  const dismiss = (id) => ask("dismiss", {}, { id }).then(look, look);
  show(banner,
    !found && h("p", { class: "failed" }, t("unreachable")),
    found && access.token && !found.token && h("p", { class: "failed" }, t("token-changed")),
    (writing || waiting > 0) && h("div", { class: "busy" },
      h("p", null, writing && writingInWords(writing), isLong(writing) && waiting === 0 && t("will-wait")),
      waiting > 0 && h("details", { open: isUnfolded }, h("summary", null, count("acts-waiting", waiting)),
        h("ul", { tabindex: 0 }, acts.map(({ act, problem }) => h("li", { dir: "auto" }, signed(act), problem && h("p", { class: "failed" }, problem)))))),
    refused.map(({ id, act, refusal }) => h("p", { class: "failed" },
      h("span", { dir: "auto" }, `${t("not-recorded")} ${refusalInWords(refusal)}\n${t("it-was", described(act))}`, act.note && h("q", null, act.note)),
      h("button", { click: () => dismiss(id) }, t("close")))));
}
