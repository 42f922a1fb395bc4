// Signs in, and shows the page that the address names.
import { call, may } from "./api.js";
import { AuditPage } from "./audit.js";
import { ForecastPage } from "./forecast.js";
import { ModelPage } from "./model.js";
import { OverviewPage } from "./overview.js";
import { app, changed, pageState, set, useLoaded } from "./state.js";
import { StreamPage } from "./stream.js";
import { TryPage } from "./try.js";
import { button, card, controls, Dialog, form, group, h, input, labelled, link, notice, submitButton, whenLoaded } from "./ui.js";

/** @type {Record<string, { title: string, role?: string, isNamed?: boolean, page: import("preact").FunctionComponent<{ name: string, query: URLSearchParams }> }>} */
const PAGES = {
  "": { title: "Overview", page: OverviewPage },
  try: { title: "Try a file", role: "forecast", page: TryPage },
  audit: { title: "Audit log", role: "read", page: AuditPage },
  models: { title: "Model", isNamed: true, page: ModelPage },
  streams: { title: "Stream", isNamed: true, role: "read", page: StreamPage },
  forecasts: { title: "Forecast", isNamed: true, role: "read", page: ForecastPage },
};

/** A page of one thing, without its name, is the overview. */
function address() {
  const [path, query] = location.hash.replace(/^#\/?/, "").split("?"), [section, name = ""] = path.split("/");
  const found = Object.hasOwn(PAGES, section) && /^[\w.-]*$/.test(name) ? PAGES[section] : null;
  return { ...found?.isNamed && !name ? { section: "", found: PAGES[""] } : { section, found }, name, query: new URLSearchParams(query) };
}

async function connect() {
  if (app.caller || app.signIn !== null) return true;
  const { needsKey, mostBytes } = await (await fetch("access.json").catch(() => { throw new Error("The service cannot be reached. Check that it is running."); })).json();
  // Asking first spares a first visit a refused call.
  set(app, needsKey && !sessionStorage.getItem("key") ? { mostBytes, signIn: "" } : { mostBytes, caller: await call("keys/current") });
  return true;
}

function signInPage() {
  const state = pageState("sign-in", () => ({ key: "" }));
  const signIn = () => {
    sessionStorage.setItem("key", state.key.trim());
    [state.key, app.signIn] = ["", null];
    changed();
  };
  return card("This service needs a key", "Whoever runs the service can give you one. It is kept until this tab closes.",
    app.signIn && notice("bad", app.signIn),
    form(signIn, controls(
      labelled("Key", input(state.key, key => set(state, { key }), { type: "password", class: "wide", required: true, autocomplete: "off", pattern: "[ -~]*" })),
      submitButton("Sign in"))));
}

/** Loading the page anew leaves nothing of the last user's files. */
function signOut() {
  sessionStorage.clear();
  localStorage.clear();
  location.reload();
}

function currentPage() {
  const { section, found, name, query } = address();
  document.title = `${found?.isNamed && section !== "forecasts" ? name : found?.title ?? "Not found"} · ForecastService`;
  if (!found) return notice("bad", "There is no such page.", link("", "Go to the overview"));
  if (!found.role || may(found.role)) return h(found.page, { key: `${section}/${name}`, name, query });
  return notice("bad", `Your key may not ${found.role === "read" ? "look at streams or the audit log" : "send files"}. ` +
    `Ask whoever runs the service for one that also has the role '${found.role}'.`, link("", "Go to the overview"));
}

function App() {
  const connected = useLoaded(connect, []), { section } = address();
  const links = Object.entries(PAGES).filter(([, { isNamed, role }]) => !isNamed && (!role || may(role)))
    .map(([own, { title }]) => h("a", { href: `#/${own}`, "aria-current": own === section ? "page" : undefined }, title));
  return group(
    h("header", null,
      h("a", { class: "brand", href: "#/" }, h("img", { src: "icon.svg", alt: "", width: 22, height: 22 }), "ForecastService"),
      h("nav", { "aria-label": "Pages" }, app.caller && [links, h("a", { href: "swagger" }, "API"), sessionStorage.getItem("key") && button("Sign out", signOut)])),
    h("main", { tabIndex: -1 }, app.signIn !== null ? signInPage() : app.caller ? currentPage() : whenLoaded(connected, () => null)),
    app.caller && app.question && h(Dialog, app.question));
}

let isDue = false, shown = address();
app.draw = () => {
  if (isDue) return;
  isDue = true;
  queueMicrotask(() => {
    isDue = false;
    preact.render(h(App, null), /** @type {HTMLElement} */ (document.getElementById("app")));
  });
};
addEventListener("hashchange", () => {
  const before = shown;
  shown = address();
  set(app, { question: null });
  if (before.section === shown.section && before.name === shown.name) return;
  document.querySelector("main")?.focus({ preventScroll: true });
  scrollTo(0, 0);
});
// A file that misses its place would otherwise take the page's.
for (const kind of ["dragover", "drop"]) addEventListener(kind, event => event.preventDefault());
app.draw();
