// Talking to the server, and what this tab knows of its user.
import { language } from "./words.js";

export const access = { writable: false, token: false };

export async function request(path, given = {}, body = undefined) {
  const token = sessionStorage.getItem("token");
  const query = new URLSearchParams(given);
  query.set("lang", language());
  const response = await fetch(`api/${path}?${query}`, {
    method: body ? "POST" : "GET",
    headers: { "Content-Type": "application/json", ...(token && { Authorization: `Bearer ${token}` }) },
    body: body && JSON.stringify(body),
  });
  if (response.ok) return response;
  const { message } = await response.json().catch(() => ({ message: response.statusText }));
  throw Object.assign(new Error(message), { status: response.status });
}

export const ask = async (...given) => (await request(...given)).json();

export async function useToken(token) {
  if (token != null) sessionStorage.setItem("token", token.replace(/[^!-~]/g, ""));
  Object.assign(access, await ask("access"));
}

export const reviewer = () => localStorage.getItem("reviewer") ?? "";
