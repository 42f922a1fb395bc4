// The pages' parts. Text only ever becomes text nodes, so no name from a user's file can turn into markup.
import { Refusal } from "./api.js";
import { present } from "./dom.js";
import { app, changed, set, Task } from "./state.js";
import { plain } from "./words.js";

export const { h } = preact;

/** @param {...View} children */
export const group = (...children) => h(preact.Fragment, null, ...children);

/** @param {string} title @param {string | null} hint @param {...View} children */
export const card = (title, hint, ...children) =>
  h("section", { class: "card", "aria-label": title }, h("h2", null, title), hint && h("p", { class: "faint" }, hint), ...children);

/** @param {string} tone @param {...View} lines */
export const notice = (tone, ...lines) =>
  h("div", { class: `notice ${tone}`, role: tone === "bad" ? "alert" : "status" }, lines.filter(Boolean).map(line => h("p", null, line)));

/** @param {string[]} texts As the service words them. */
export const warnings = texts => texts.length > 0 && notice("faint", ...texts.map(plain));

/** @param {unknown} error @param {string} [heading] */
export const failure = (error, heading) =>
  notice("bad", heading && h("strong", null, heading), ...(error instanceof Error ? error.message : String(error)).split("\n").map(plain));

/** @param {string} tone @param {string} text */
export const badge = (tone, text) => h("span", { class: `badge ${tone}` }, text);

/** @param {...View} children */
export const controls = (...children) => h("div", { class: "controls" }, ...children);

/** @param {string} address @param {View} text */
export const link = (address, text) => h("a", { href: `#/${address}` }, text);

/** A busy button keeps the focus, which a disabled one would lose. @param {string} text @param {() => unknown} action */
export const button = (text, action, kind = "", isBusy = false) =>
  h("button", { type: "button", class: kind, "aria-disabled": isBusy, onClick: () => isBusy || action() }, text);

/** @param {() => unknown} submit @param {...View} children */
export const form = (submit, ...children) =>
  h("form", { onSubmit: (/** @type {Event} */ event) => { event.preventDefault(); submit(); } }, ...children);

/** @param {string} text */
export const submitButton = text => h("button", { class: "primary" }, text);

/** @param {string} text @param {View} control @param {string} [fault] What is wrong with its value. */
export const labelled = (text, control, fault) =>
  h("div", { class: "field" }, h("label", null, h("span", null, text), control), fault && h("small", { class: "bad", role: "alert" }, fault));

/** @param {string} value @param {(value: string) => void} change @param {object} [attributes] */
export const input = (value, change, attributes) =>
  h("input", { ...attributes, value, onInput: (/** @type {Event} */ event) => change(/** @type {HTMLInputElement} */ (event.target).value) });

/** @param {string} value @param {(value: string) => void} change @param {string[][]} options A value, and its label if that differs. */
export const select = (value, change, options) =>
  h("select", { value, onChange: (/** @type {Event} */ event) => change(/** @type {HTMLSelectElement} */ (event.target).value) },
    options.map(([own, label]) => h("option", { value: own }, label ?? own)));

/**
 * On a phone each row is a block, with the headings beside its values. A heading that starts with # is that of numbers.
 * @param {string[]} headings @param {View[][]} rows
 */
export function table(headings, rows) {
  const columns = headings.map(heading => ({ text: heading.replace(/^#/, ""), kind: heading.startsWith("#") ? "number" : "" }));
  return h("table", { class: "rows" },
    h("thead", null, h("tr", null, columns.map(({ text, kind }) => h("th", { scope: "col", class: kind }, text)))),
    h("tbody", null, rows.map(row => h("tr", null, row.map((value, i) => h("td", { class: columns[i].kind, "data-heading": columns[i].text }, value))))));
}

/** @param {number} first @param {number} size @param {number} count @param {(first: number) => void} turn */
export const pager = (first, size, count, turn) => count > size && h("div", { class: "controls pages" },
  h("span", { class: "faint", role: "status" }, `${first + 1} to ${Math.min(count, first + size)} of ${count.toLocaleString("en")}`),
  button("Previous", () => turn(first - size), "", first === 0), button("Next", () => turn(first + size), "", first + size >= count));

/** @template T @param {Loaded<T>} loaded @param {(value: T) => View} view */
export const whenLoaded = ({ value, error }, view) => error
  ? group(failure(error), error instanceof Refusal && [400, 403, 404].includes(error.status) ? link("", "Go to the overview") : button("Try again", changed))
  : value === undefined ? h("div", { class: "loading", role: "status" }, "Loading…") : view(value);

/** How a task is going, or why it failed. @param {Task} task @param {string} [heading] That of a failure. */
export const progress = (task, heading) => task.running
  ? h("div", { class: "controls pages" }, h("progress", { "aria-label": task.label }), h("span", { role: "status" }, `${task.label}…`),
    h("span", { class: "faint" }, `${Math.round((Date.now() - task.started) / 1000)} s`), button("Cancel", () => task.reset(true)))
  : task.error ? failure(task.error, heading) : task.isCancelled && notice("faint", "Cancelled.");

/** @param {{ source: unknown, build: () => Child[] }} props */
function Drawn({ source, build }) {
  const host = preactHooks.useRef(/** @type {HTMLDivElement | null} */ (null));
  preactHooks.useLayoutEffect(() => host.current?.replaceChildren(...present(build())), [source]);
  return h("div", { ref: host });
}

/** Charts and cards that the reports have too. @param {unknown} source They are built anew only when it changes. @param {() => Child[]} build */
export const drawn = (source, build) => h(Drawn, { source, build });

/** Says what an action would do, and does it if the user agrees. @param {string} verb @param {string} text @param {() => Promise<unknown>} action */
export const ask = (verb, text, action) => set(app, { question: { verb, text, action, task: new Task() } });

/** @param {string} verb @param {string} text @param {() => Promise<unknown>} action */
export const confirmed = (verb, text, action) => button(verb, () => ask(verb, text, action));

/** The page behind it cannot be changed, so what it says is what is done. @param {Question} question */
export function Dialog({ verb, text, action, task }) {
  const dialog = preactHooks.useRef(/** @type {HTMLDialogElement | null} */ (null));
  preactHooks.useLayoutEffect(() => dialog.current?.showModal(), []);
  const agree = () => task.run(verb, async () => {
    await action();
    dialog.current?.close();
    changed();
  });
  return h("dialog", { ref: dialog, "aria-label": verb, onClose: () => app.question?.task === task && set(app, { question: null }) },
    h("p", null, text), task.error ? failure(task.error) : null,
    controls(button("Cancel", () => dialog.current?.close()), button(`Yes, ${verb.toLowerCase()}`, agree, "danger", Boolean(task.running))));
}
