// An act, or the refusal of one, in words. Both are as the server describes them.
import { count, hasWords, heading, locale, t } from "./words.js";

const quoted = (text) => t("quoted", text.length > 60 ? `${text.slice(0, 59)}…` : text);

function part({ verb, size, subjects, are_records: areRecords, target }) {
  const named = subjects.map((one) => quoted(areRecords ? heading(one) : one)).join(", ");
  const several = `${count(areRecords ? "records" : "documents", size)} (${named}${size > subjects.length ? "…" : ""})`;
  // The words for a new authority say that it is new.
  return t(`did-${verb}`, size > 1 ? several : named, heading({ ...target, is_draft: target.is_draft && (target.id || !["created", "corrected"].includes(verb)) }));
}

// The decisions alone, whether the act made, withdrew or restored them.
export function decisionsOf(act) {
  if (act.more) return t("did-many", count("decisions", act.size), act.parts.map(part).join(" "));
  return act.parts.map(part).join(" ");
}

export function described(act) {
  if (act.kind === "decides") return decisionsOf(act);
  const isOwn = act.decided_by.every((name) => name === act.reviewer);
  return t(isOwn ? `${act.kind}-own` : `${act.kind}-others`, decisionsOf(act), act.decided_by.join(", "));
}

export const when = (time) => new Date(time).toLocaleString(locale(), { dateStyle: "medium", timeStyle: "short" });

export const signed = (act) => t("signed", act.reviewer, when(act.time), described(act));

export function refusalInWords({ cause, values, decisions, message }) {
  if (!hasWords(cause)) return message;
  return [t(cause, ...values), ...decisions.map(signed), cause === "contradicts" && t("withdraw-first")].filter(Boolean).join("\n");
}

export const differenceInWords = ({ what, was, now }) => t(`was-${what}`, was || "?", now);
