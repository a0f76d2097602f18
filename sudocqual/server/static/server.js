// Talking to the server, and what this tab knows of its user.
import { hasWords, language, t } from "./words.js";

export const access = { writable: false, token: false };

// An error has the server's `answer` and `status`, unless the server could not be reached.
export async function request(path, given = {}, body = undefined) {
  const token = sessionStorage.getItem("token");
  const query = new URLSearchParams(given);
  query.set("lang", language());
  const response = await fetch(`api/${path}?${query}`, {
    method: body ? "POST" : "GET",
    headers: { "Content-Type": "application/json", ...(token && { Authorization: `Bearer ${token}` }) },
    body: body && JSON.stringify(body),
  }).catch(() => Promise.reject(new Error(t("unreachable"))));
  if (response.ok) return response;
  const answer = await response.json().catch(() => ({ message: response.statusText }));
  const cause = response.status === 503 ? "busy" : answer.cause;
  throw Object.assign(new Error(hasWords(cause) ? t(cause) : answer.message), { status: response.status, answer });
}

export const ask = async (...given) => (await request(...given)).json();

export async function useToken(token) {
  if (token != null) sessionStorage.setItem("token", token.replace(/[^!-~]/g, ""));
  Object.assign(access, await ask("access"));
}

// Two reviewers may share a browser, each in a tab. A new tab starts with the name that was last given.
export function reviewer() {
  if (sessionStorage.getItem("reviewer") === null) sessionStorage.setItem("reviewer", localStorage.getItem("reviewer") ?? "");
  return sessionStorage.getItem("reviewer");
}

export function setReviewer(name) {
  for (const storage of [sessionStorage, localStorage]) storage.setItem("reviewer", name.trim().replace(/\s+/g, " "));
}

// What outlasts a reload of this tab.
export const recall = (key, otherwise) => JSON.parse(sessionStorage.getItem(key)) ?? otherwise;

export function remember(key, value) {
  try {
    sessionStorage.setItem(key, JSON.stringify(value));
  } catch {
    sessionStorage.removeItem(key); // It is too large. The page still has it until it is left.
  }
}
