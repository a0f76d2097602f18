// Talking to the server, and what this tab knows of its user.
import { language } from "./words.js";

export const access = { writable: false, token: false };

export async function ask(path, given = {}, body = undefined) {
  const token = sessionStorage.getItem("token");
  const response = await fetch(`api/${path}?${new URLSearchParams({ ...given, lang: language() })}`, {
    method: body ? "POST" : "GET",
    headers: { "Content-Type": "application/json", ...(token && { Authorization: `Bearer ${token}` }) },
    body: body && JSON.stringify(body),
  });
  const answer = await response.json().catch(() => ({ message: response.statusText }));
  if (!response.ok) throw Object.assign(new Error(answer.message), { status: response.status });
  return answer;
}

export async function useToken(token) {
  if (token != null) sessionStorage.setItem("token", token.replace(/[^!-~]/g, ""));
  Object.assign(access, await ask("access"));
}

export const reviewer = () => localStorage.getItem("reviewer") ?? "";
