// Calls the server's API.

import { language, t } from "./words.js";

/** `status` is 0 if no answer came, in which case the server may or may not have acted. */
export class ApiError extends Error {
  constructor(status, { code, message, fields = {} }) {
    super(message);
    Object.assign(this, { status, code, fields });
  }
}

/** Sends `json`, or else a raw `body`, and returns the answer's JSON. Throws `ApiError`. */
export async function api(url, { json, body, method = json || body ? "POST" : "GET", headers, timeoutMs = 15000 } = {}) {
  const abort = new AbortController();
  const timer = setTimeout(() => abort.abort(), timeoutMs);
  let response, answer;
  try {
    response = await fetch(url, {
      method,
      body: json ? JSON.stringify(json) : body,
      headers: {
        "Accept-Language": language === "zh" ? "zh-Hans" : "en",
        "X-CSRFToken": document.cookie.match(/(?:^|; )csrftoken=([^;]*)/)?.[1] ?? "",
        ...(json && { "Content-Type": "application/json" }),
        ...headers,
      },
      signal: abort.signal,
    });
    // A Wi-Fi's own log-in page answers 200 with HTML. That is no answer from us.
    answer = response.status === 204 ? null : await response.json();
  } catch {
    throw new ApiError(0, { code: "no_answer", message: t("The server does not answer.", "服务器无响应。") });
  } finally {
    clearTimeout(timer);
  }
  if (!response.ok) throw new ApiError(response.status, answer?.error ?? { code: "failed", message: response.statusText });
  return answer;
}

/** A version 4 UUID. `crypto.randomUUID` does not exist on plain HTTP. */
export function newId() {
  const bytes = crypto.getRandomValues(new Uint8Array(16));
  bytes[6] = (bytes[6] & 0x0f) | 0x40;
  bytes[8] = (bytes[8] & 0x3f) | 0x80;
  const hex = Array.from(bytes, (byte) => byte.toString(16).padStart(2, "0")).join("");
  return hex.replace(/^(.{8})(.{4})(.{4})(.{4})/, "$1-$2-$3-$4-");
}
