// The form in which files are chosen and described.
import { Refusal } from "./api.js";
import { FIELDS } from "./fields.js";
import { set } from "./state.js";
import { button, controls, form, group, h, input, labelled, notice, progress, select, submitButton } from "./ui.js";
import { fileSize } from "./words.js";

/** @typedef {import("./upload.js").Upload} Upload */

/** Forgets its choice at once, so that a file that has been mended can be chosen again. @param {(files: File[]) => void} chosen */
const fileInput = chosen => h("input", {
  type: "file",
  multiple: true,
  onChange(/** @type {Event} */ event) {
    const control = /** @type {HTMLInputElement} */ (event.target), files = [...control.files ?? []];
    control.value = "";
    if (files.length > 0) take(files, chosen);
  },
});

/** A copy outlasts a change to the file on disk. One too large to send is not copied. @param {File[]} files @param {(files: File[]) => void} chosen */
const take = async (files, chosen) => chosen(await Promise.all(files.map(file =>
  file.size > 2 ** 28 ? file : file.arrayBuffer().then(bytes => new File([bytes], file.name), () => new File([], file.name)))));

/** @param {string} text @param {(files: File[]) => void} chosen */
export function dropZone(text, chosen) {
  /** @param {DragEvent} event */
  function drag(event) {
    event.preventDefault();
    /** @type {HTMLElement} */ (event.currentTarget).classList.toggle("over", event.type === "dragover");
    if (event.type === "drop" && event.dataTransfer?.files.length) take([...event.dataTransfer.files], chosen);
  }
  return h("label", { class: "drop picker", onDragOver: drag, onDragLeave: drag, onDrop: drag }, text, fileInput(chosen));
}

/** @param {Upload} upload @param {import("./fields.js").Field} field */
function fieldView(upload, { name, label, columns, choices, example, input: attributes }) {
  const values = upload.value(name), chosen = values.filter(Boolean);
  /** @param {string[]} next */
  const change = next => set(upload, { values: { ...upload.values, [name]: next } });
  if (choices) return labelled(label, select(values[0] ?? "", value => change([value]), choices.map(([value, text]) => [value, text ?? (value || "as found")])));
  if (columns && upload.survey) {
    const options = [["", ["time", "issued", "lead", "quantile"].includes(name) ? "as found" : "none"], ...upload.survey.columns.map(column => [column])];
    const slots = columns === "many" || chosen.length === 0 ? [...chosen, ""] : chosen;
    return group(slots.map((value, i) => labelled(i ? "And by" : label, select(value, next => change(slots.with(i, next).filter(Boolean)), options))));
  }
  const required = name === "horizon" && Boolean(upload.survey) && !(upload.job === "log" && upload.isDated);
  const placeholder = name === "horizon" ? (required ? "such as 12" : "from the file") : example;
  return labelled(label, input(values[0] ?? "", value => change([value]), { required, placeholder, ...attributes }));
}

/** @param {Upload} upload */
function pairsView(upload) {
  const names = upload.hasForecasts ? ["actual", "forecast"] : ["actual"], count = Math.max(...names.map(name => upload.value(name).length));
  /** @param {(name: string, values: string[]) => string[]} edit */
  const change = edit => set(upload, {
    values: { ...upload.values, ...Object.fromEntries(names.map(name => [name, edit(name, Array.from({ length: count }, (_, i) => upload.value(name)[i] ?? ""))])) },
  });
  return group(Array.from({ length: count }, (_, i) => controls(
    names.map(name => labelled(name === "actual" ? "Actual" : "Your forecast",
      select(upload.value(name)[i] ?? "", value => change((own, values) => own === name ? values.with(i, value) : values),
        [["", name === "forecast" && upload.survey?.quantileColumns.length ? "all its quantiles" : "none"], ...upload.columns(name)?.map(column => [column]) ?? []]))),
    i === count - 1 && button("Add a variable", () => change((_name, values) => [...values, ""])))));
}

/** @param {Upload} upload @param {() => void} read */
function filesView(upload, read) {
  /** @param {Upload["files"]} files */
  const change = files => {
    upload.work.reset();
    set(upload, { files, ...files.length === 0 && { survey: null } });
    if (upload.job) read();
  };
  const roles = [["", "Choose…"], ["forecasts", upload.stream ? "Forecasts to correct" : "Past forecasts"], ["actuals", "Actuals"],
    ...upload.stream && !upload.stream.settings.model ? [] : [["history", "History to forecast from"]]];
  const isOpen = upload.files.some(({ role }) => !role), isWaiting = !upload.job && !upload.work.running && !upload.work.error;
  return group(
    isWaiting && notice("faint", isOpen ? `What does ${upload.files.length > 1 ? "each" : "this"} file hold?`
      : "Actuals go with a file of forecasts, and history goes by itself. Change what a file holds, or choose other files."),
    upload.files.map((own, i) => controls(
      labelled(`${own.file.name} (${fileSize(own.file.size)}) holds`,
        select(own.role, role => change(upload.files.with(i, { ...own, role: /** @type {typeof own.role} */ (role) })), roles.slice(own.role ? 1 : 0))),
      button("Remove", () => change(upload.files.toSpliced(i, 1))),
      i === upload.files.length - 1 && upload.hasForecasts && h("label", { class: "picker button" }, "Add a file of actuals",
        fileInput(files => change([...upload.files, ...files.map(file => ({ file, role: /** @type {const} */ ("actuals") }))]))))));
}

/** @param {Upload} upload @param {string} verb @param {() => void} read Looks at the files again. @param {() => void} submit */
export function choicesForm(upload, verb, read, submit) {
  if (upload.files.length === 0) return null;
  const { job, survey, work } = upload, refusal = work.error instanceof Refusal ? work.error : null;
  /** @param {string} place @param {string} title */
  function fold(place, title) {
    const fields = upload.fields.filter(field => field.place === place && job);
    const count = fields.filter(({ name }) => upload.values[name]?.some(Boolean)).length;
    return h("details", { open: Boolean(refusal && FIELDS.some(field => field.place === place && isNamed(field, refusal.message))) },
      h("summary", null, `${title}${count > 0 ? ` (${count} set)` : ""}`),
      controls((job ? fields : FIELDS.filter(field => field.place === place)).map(field => fieldView(upload, field))));
  }
  return form(survey && job ? submit : read,
    filesView(upload, read),
    survey && job && group(
      (upload.hasForecasts || job === "actuals") && pairsView(upload),
      controls(upload.fields.filter(field => field.place === "main").map(field => fieldView(upload, field))),
      job === "log" && h("p", { class: "faint" }, "The delay is the number of steps whose actuals are still unknown just before a forecast starts. Too low a delay flatters the verdict."),
      job !== "actuals" && fold("more", "More choices")),
    (survey && job || refusal) && group(fold("reading", "How to read the file"), controls(submitButton(survey && job ? verb : "Read it again"))),
    progress(work, `${upload.name} could not be used.`));
}

/** Whether a refusal speaks of a field. @param {import("./fields.js").Field} field @param {string} message */
const isNamed = ({ name, switches, choices = [] }, message) =>
  (switches ? choices.slice(1).map(([option]) => option) : [name]).some(option => new RegExp(`--${option}(?![\\w-])`).test(message));
