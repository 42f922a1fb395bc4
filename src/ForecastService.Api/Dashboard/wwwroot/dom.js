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
    el("tbody", {}, ...rows.map(row => el("tr", {}, ...row.map((cell, i) => el("td", { ...align[i], "data-heading": headings[i].replace(/^#/, "") }, cell)))))));
}

/** @param {[label: string, figure: string, hint: string][]} items */
export const tiles = items => el("dl", { class: "tiles" }, ...items.map(([label, figure, hint]) =>
  el("div", { class: "card" }, el("dt", {}, label), el("dd", { class: "figure" }, figure), el("dd", {}, hint))));

/** Content for one variable at a time. @param {string[]} names @param {(name: string) => Promise<Child[]>} content */
export function perVariable(names, content) {
  const select = choice(names), slot = el("div", {});
  const show = async () => slot.replaceChildren(...present(await content(select.value)));
  select.addEventListener("change", show);
  show();
  return el("div", {}, names.length > 1 && el("div", { class: "controls" }, labelled("Variable", select)), slot);
}
