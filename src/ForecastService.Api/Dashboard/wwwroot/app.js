// Signs in, and shows the page that the address names.
import { call, caller, may, Refusal } from "./api.js";
import { auditPage } from "./audit.js";
import { button, card, el, form, labelled, load, notice, present } from "./dom.js";
import { modelPage } from "./model.js";
import { overviewPage } from "./overview.js";
import { streamPage } from "./stream.js";
import { tryPage } from "./try.js";

/** @type {Record<string, { title: string, role?: string, listed?: boolean, page: (name: string, query: URLSearchParams) => Promise<Child[]> }>} */
const PAGES = {
  "": { title: "Overview", listed: true, page: overviewPage },
  try: { title: "Try it", role: "forecast", listed: true, page: tryPage },
  audit: { title: "Audit", role: "read", listed: true, page: auditPage },
  models: { title: "Model", page: modelPage },
  streams: { title: "Stream", role: "read", page: streamPage },
};
const main = /** @type {HTMLElement} */ (document.querySelector("main")), nav = /** @type {HTMLElement} */ (document.querySelector("nav"));

/** @param {string | null} key */
function useKey(key) {
  if (key) sessionStorage.setItem("key", key);
  else sessionStorage.removeItem("key");
  show();
}

function signIn() {
  const input = el("input", { type: "password", class: "wide", required: "", autocomplete: "off", pattern: "[ -~]*" });
  nav.replaceChildren();
  return [card("This service needs a key", "An admin makes one with 'forecast keys create'. It is kept until this tab closes.",
    sessionStorage.getItem("key") && notice("bad", "That key is unknown or has been revoked."), form(() => useKey(input.value.trim()), "Sign in", labelled("API key", input)))];
}

async function currentPage() {
  const [path, query] = location.hash.replace(/^#\/?/, "").split("?"), [section, name = ""] = path.split("/");
  // Asking first spares a first visit a refused call.
  if (!sessionStorage.getItem("key") && (await (await fetch("access.json")).json()).needsKey) return signIn();
  try {
    Object.assign(caller, await call("keys/current"));
  } catch (error) {
    if (error instanceof Refusal && error.status === 401) return signIn();
    throw error;
  }
  const links = Object.entries(PAGES).filter(([, { listed, role }]) => listed && (!role || may(role)))
    .map(([address, { title }]) => el("a", { href: `#/${address}`, ...address === section && { "aria-current": "page" } }, title));
  nav.replaceChildren(...links, el("a", { href: "swagger" }, "API"), ...present([sessionStorage.getItem("key") && button("Sign out", () => useKey(null))]));

  const found = Object.hasOwn(PAGES, section) ? PAGES[section] : undefined;
  document.title = `${decodeURIComponent(name) || found?.title || "Not found"} · ForecastService`;
  return !found ? [notice("bad", "There is no such page.")]
    : found.role && !may(found.role) ? [notice("bad", `This page needs a key with the role '${found.role}'.`)]
    : found.page(encodeURIComponent(decodeURIComponent(name)), new URLSearchParams(query));
}

function show() {
  load(main, currentPage);
}

addEventListener("hashchange", () => {
  show();
  main.focus({ preventScroll: true });
});
show();
