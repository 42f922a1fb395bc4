// Builds elements. Text only ever becomes text nodes, so no name from a user's file can turn into markup.

/**
 * @template {keyof HTMLElementTagNameMap} T
 * @param {T} tag
 * @param {Record<string, string>} attributes
 * @param {...Child} children
 */
export function el(tag, attributes, ...children) {
  const element = document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, value);
  element.append(...present(children));
  return element;
}

/** @param {Child[]} children */
export const present = children => children.filter(child => child !== null && child !== undefined && child !== false);

/** @param {string} title @param {string | null} hint @param {...Child} children */
export const card = (title, hint, ...children) =>
  el("section", { class: "card", "aria-label": title }, el("h2", {}, title), hint && el("p", { class: "faint" }, hint), ...children);

/** @param {"good" | "bad" | "faint"} tone @param {...string} lines */
export const notice = (tone, ...lines) =>
  el("div", { class: `notice ${tone}`, role: tone === "bad" ? "alert" : "status" }, ...lines.map(line => el("p", {}, line)));

/** @param {string} tone @param {string} text */
export const badge = (tone, text) => el("span", { class: `badge ${tone}` }, text);

/** @param {string} text @param {HTMLElement} control */
export const labelled = (text, control) => el("label", {}, el("span", {}, text), control);

/** @param {string[]} items */
export const bullets = items => el("div", { class: "scroll" }, el("ul", {}, ...items.map(item => el("li", {}, item))));

/** @param {string[]} values @param {string} [blank] The label of an empty value. */
export const choice = (values, blank) => el("select", {}, ...values.map(value => el("option", { value }, value || blank)));

/** A heading that starts with # is that of a column of numbers. @param {string[]} headings @param {Child[][]} rows */
export function table(headings, rows) {
  const align = headings.map(heading => ({ class: heading.startsWith("#") ? "number" : "" }));
  return el("div", { class: "scroll", tabindex: "0" }, el("table", {},
    el("thead", {}, el("tr", {}, ...headings.map((heading, i) => el("th", { scope: "col", ...align[i] }, heading.replace(/^#/, ""))))),
    el("tbody", {}, ...rows.map(row => el("tr", {}, ...row.map((cell, i) => el("td", align[i], cell)))))));
}

/** @param {[label: string, figure: string, hint: string][]} items */
export const tiles = items => el("dl", { class: "tiles" }, ...items.map(([label, figure, hint]) =>
  el("div", { class: "card" }, el("dt", {}, label), el("dd", { class: "figure" }, figure), el("dd", {}, hint))));

/** @param {unknown} error */
export const failure = error => notice("bad", ...(error instanceof Error ? error.message : String(error)).split("\n"));

/** @type {WeakMap<HTMLElement, object>} */
const latestLoads = new WeakMap();

/**
 * Fills a slot once its content has come, and shows what went wrong if it does not. A later call for the slot wins.
 * @param {HTMLElement} slot @param {() => Promise<Child[]>} content
 */
export function load(slot, content) {
  const turn = {};
  latestLoads.set(slot, turn);
  slot.replaceChildren(el("div", { class: "loading", role: "status" }, "Loading…"));
  content()
    .catch(error => [failure(error), button("Try again", () => load(slot, content))])
    .then(children => latestLoads.get(slot) === turn && slot.replaceChildren(...present(children)));
  return slot;
}

/** A button that is disabled while its action runs, and shows the action's failure beside itself. @param {string} text @param {() => unknown} action */
export function button(text, action, kind = "") {
  const element = el("button", { type: "button", class: kind }, text);
  /** @type {HTMLElement | undefined} */
  let shown;
  element.addEventListener("click", async () => {
    element.disabled = true;
    shown?.remove();
    try {
      await action();
    } catch (error) {
      element.after(shown = failure(error));
    }
    element.disabled = false;
  });
  return element;
}

/** @param {() => void} submit @param {string} text @param {...Child} fields */
export function form(submit, text, ...fields) {
  const element = el("form", { class: "controls" }, ...fields, el("button", { class: "primary" }, text));
  element.addEventListener("submit", event => {
    event.preventDefault();
    submit();
  });
  return element;
}

/** Content for one variable at a time. @param {string[]} names @param {(name: string) => Promise<Child[]>} content */
export function perVariable(names, content) {
  const select = choice(names), slot = el("div", {});
  const show = () => load(slot, () => content(select.value));
  select.addEventListener("change", show);
  return el("div", {}, names.length > 1 && el("div", { class: "controls" }, labelled("Variable", select)), show());
}

/** @param {Blob} content @param {string} name */
export function download(content, name) {
  const url = URL.createObjectURL(content);
  el("a", { href: url, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(url), 60_000);
}
