// One act of a reviewer's, in words.
import { count, t } from "./words.js";

function part({ verdict, size, subjects, of_documents: ofDocuments, target }) {
  const named = subjects.map((text) => t("quoted", text.length > 60 ? `${text.slice(0, 59)}…` : text)).join(", ");
  const what = size > 1 ? `${count(ofDocuments ? "documents" : "records", size)} (${named}${size > subjects.length ? "…" : ""})` : named;
  return t("what-said", what, t(`said-${verdict}`, target ?? ""));
}

export const described = (act) => [...act.parts.map(part), act.more && t("and-more", act.more)].filter(Boolean).join(" ; ");
