// Calls to the service, with the key that this tab was given.
import { app, set } from "./state.js";

const BUSY_WAIT = 2000;

export class Refusal extends Error {
  /** @param {number} status @param {Fault[]} faults */
  constructor(status, faults) {
    super(faults.slice(0, 8).map(fault => `${fault.problem} ${fault.remedy}`).join("\n") || `The service answered ${status}.`);
    this.status = status;
    this.faults = faults;
  }
}

/** @param {string} role */
export const may = role => Boolean(app.caller?.roles.some(own => own === role || own === "admin"));

/**
 * A refused key brings the sign-in back.
 * @param {string} path @param {string} [method] @param {object} [body] A form is sent as it is, and anything else as JSON.
 * @param {{ accept?: string, signal?: AbortSignal }} [options]
 */
export async function send(path, method = "GET", body, { accept = "*/*", signal } = {}) {
  const key = sessionStorage.getItem("key"), isJson = body && !(body instanceof FormData);
  const headers = { Accept: accept, ...key && { Authorization: `Bearer ${key}` }, ...isJson && { "Content-Type": "application/json" } };
  const reply = await fetch(`v1/${path}`, { method, headers, signal, body: body instanceof FormData ? body : JSON.stringify(body) })
    .catch(() => { throw new Error("The service cannot be reached. Check that it is running."); });
  if (reply.ok) return reply;
  const refusal = new Refusal(reply.status, (await reply.json().catch(() => ({}))).faults ?? []);
  if (reply.status === 401) set(app, { caller: null, signIn: key ? refusal.faults[0]?.problem ?? "The key was refused." : "" });
  throw refusal;
}

/** @template T @param {string} path @param {string} [method] @param {object} [body] @returns {Promise<T>} */
export const call = async (path, method, body) => (await send(path, method, body)).json();

/** @type {Promise<unknown>} */
let queue = Promise.resolve();

/**
 * The service works on few files at once, so uploads take turns, and wait while it is busy with someone else's.
 * @param {string} path @param {FormData} files @param {AbortSignal} signal @param {string} [accept]
 */
export function upload(path, files, signal, accept) {
  /** @returns {Promise<Response>} */
  const attempt = () => send(path, "POST", files, { accept, signal }).catch(async error => {
    if (!(error instanceof Refusal && error.status === 503 && error.message.includes("is busy"))) throw error;
    await new Promise(resume => setTimeout(resume, BUSY_WAIT));
    return attempt();
  });
  const turn = queue.then(attempt);
  queue = turn.catch(() => {});
  return turn;
}

/** @param {Blob} content @param {string} name */
export function download(content, name) {
  const url = URL.createObjectURL(content);
  Object.assign(document.createElement("a"), { href: url, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(url), 60_000);
}

/** The kinds of table that can be downloaded: a name, a media type and an extension. */
export const TABLES = [["CSV", "text/csv", "csv"], ["Excel", "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet", "xlsx"]];
