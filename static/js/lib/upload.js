// Sends a file of any size in chunks. It waits out a lost connection, and goes on where it stopped after a reload.

import { ApiError, api, newId } from "./api.js";
import { Sha256 } from "./sha256.js";
import { t } from "./words.js";

const LEAST_CHUNK = 2 ** 18;
const MOST_CHUNK = 2 ** 23;
const CHUNK_TIMEOUT_MS = 60000;
const QUICK_CHUNK_MS = 2000;
const PAUSE_MS = 1000;

/** Repeats `request` until the server answers it. `onWait` is given the error of each try that must be repeated. */
export async function patiently(request, { onWait, signal } = {}) {
  for (;;) {
    signal?.throwIfAborted();
    try {
      return await request();
    } catch (error) {
      if (!(error instanceof ApiError) || (error.status !== 0 && error.status < 502)) throw error;
      onWait?.(error);
      await new Promise((resolve) => setTimeout(resolve, PAUSE_MS));
    }
  }
}

export async function readBytes(file, start, end) {
  try {
    return new Uint8Array(await file.slice(start, end).arrayBuffer());
  } catch {
    const message = t(
      `${file.name} can no longer be read. Plug the stick in again and choose the same files: copying goes on where it stopped.`,
      `无法继续读取 ${file.name}。请重新插入 U 盘并选择同样的文件，将从中断处继续拷贝。`,
    );
    throw new ApiError(400, { code: "unreadable", message });
  }
}

/**
 * Resolves to `{id, name, sha256, size}`, or throws `ApiError`. `signal` stops it between chunks.
 * `onProgress(sent, size, waiting)` gives bytes; `waiting` is true while the server does not answer.
 */
export async function uploadFile(file, { eventId, onProgress, signal }) {
  const url = `/api/v1/events/${eventId}/uploads/`;
  const memory = `upload:${JSON.stringify([eventId, file.name, file.size, file.lastModified])}`;
  let upload, hash;
  let chunkBytes = 4 * LEAST_CHUNK;
  const report = (waiting) => onProgress?.(upload?.received ?? 0, file.size, waiting);
  const ask = (request) => patiently(request, { signal, onWait: () => report(true) });

  async function begin(uid) {
    localStorage.setItem(memory, uid);
    hash = new Sha256();
    const json = { uid, name: file.name, size: file.size };
    upload = await ask(() => api(url, { json, timeoutMs: CHUNK_TIMEOUT_MS }));
  }

  /** Whether the server holds the start of this very file, and not that of another with its name and size. */
  async function agrees() {
    if (hash.length > upload.received) hash = new Sha256();
    while (hash.length < upload.received) {
      hash.update(await readBytes(file, hash.length, Math.min(hash.length + MOST_CHUNK, upload.received)));
    }
    return hash.hex() === upload.sha256;
  }

  async function sendChunk() {
    const offset = upload.received;
    if (!(await agrees())) return begin(newId());
    const body = await readBytes(file, offset, offset + chunkBytes);
    hash.update(body);
    const address = `${url}${upload.id}/?offset=${offset}&sha256=${hash.hex()}`;
    const headers = { "Content-Type": "application/octet-stream" };
    const started = performance.now();
    upload = await ask(() => api(address, { method: "PUT", body, headers, timeoutMs: CHUNK_TIMEOUT_MS }));
    // A weak Wi-Fi gets chunks small enough to arrive within the time limit.
    const factor = performance.now() - started < QUICK_CHUNK_MS ? 2 : 1 / 4;
    chunkBytes = Math.min(MOST_CHUNK, Math.max(LEAST_CHUNK, chunkBytes * factor));
  }

  await begin(localStorage.getItem(memory) ?? newId()).catch((error) => {
    // Somebody else began it on this device.
    if (error.code !== "id_reused") throw error;
    return begin(newId());
  });
  for (;;) {
    report(false);
    if (!upload.finished) await sendChunk();
    else if (await agrees()) break;
    else await begin(newId());
  }
  localStorage.removeItem(memory);
  return { id: upload.id, name: upload.name, sha256: upload.sha256, size: upload.size };
}
