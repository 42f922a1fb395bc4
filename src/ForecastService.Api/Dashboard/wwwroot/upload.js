// The files that a user has chosen, and all that they have said about them.
import { upload } from "./api.js";
import { FIELDS } from "./fields.js";
import { app, Task } from "./state.js";
import { fileSize } from "./words.js";

/** @typedef {"" | "forecasts" | "actuals" | "history"} Role What a file holds; empty until that is known. */

const USUAL = { level: ["80"], backtest: ["3"], short: ["3"], over: ["1"] };

export class Upload {
  /** @type {{ file: File, role: Role }[]} Replaced as a whole, so that a result can tell whether it is of these. */
  files = [];
  /** @type {Survey | null} */
  survey = null;
  /** @type {{ files: Upload["files"], reading: string } | null} What the survey is of. */
  surveyed = null;
  /** @type {Record<string, string[]>} Only what the user has set. */
  values = {};
  work = new Task();

  /** @param {Stream | null} stream That which the files are for, if any. */
  constructor(stream = null) {
    this.stream = stream;
  }

  /** Which fields apply; empty while the files' roles leave that open. */
  get job() {
    const roles = [...new Set(this.files.map(({ role }) => role))].sort().join(" ");
    if (roles === "forecasts" || roles === "actuals forecasts") return this.stream ? "cycle" : "log";
    return roles === "history" ? (this.stream ? "cycle" : "history") : roles === "actuals" && this.stream ? "actuals" : "";
  }

  get hasForecasts() {
    return this.files.some(({ role }) => role === "forecasts");
  }

  get isDated() {
    return Boolean(this.survey?.issued ?? this.survey?.lead);
  }

  get name() {
    return (this.files.find(({ role }) => role !== "actuals") ?? this.files[0]).file.name;
  }

  get fields() {
    return FIELDS.filter(({ name, uses }) => uses.includes(this.job) && !(name === "anchor" && (this.isDated || !this.hasForecasts))
      && !(["short", "over"].includes(name) && this.values.loss?.[0] !== "costs"));
  }

  /** The columns that a field may name; null if it names none. @param {string} name */
  columns(name) {
    const { actuals = [], numbers = [], columns = [] } = this.survey ?? {};
    return name === "actual" ? actuals : name === "forecast" ? numbers : FIELDS.some(field => field.name === name && field.columns) ? columns : null;
  }

  /** The user's value, unless it names a column that is gone; or else a guess. @param {string} name @returns {string[]} */
  value(name) {
    const own = this.values[name], columns = this.survey && this.columns(name);
    if (own?.every(each => !each || !columns || columns.includes(each))) return own;
    const { pairs = [], ids = [], numbers = [], actuals = [], quantileColumns = [] } = this.survey ?? {}, isSet = quantileColumns.length > 0;
    /** @param {string[]} names */
    const lone = names => names.length === 1 ? names : [""];
    /** @type {Record<string, string[]>} */
    const guesses = {
      ...USUAL,
      id: ids,
      actual: pairs.length > 0 ? pairs.map(pair => pair.actual) : this.job === "actuals" || isSet ? lone(actuals.filter(own => !quantileColumns.includes(own))) : [""],
      forecast: isSet ? [""] : pairs.length > 0 ? pairs.map(pair => pair.forecast) : lone(numbers),
    };
    return guesses[name] ?? [];
  }

  /** The options that the form shows. @param {(field: import("./fields.js").Field) => boolean} [keeps] */
  query(keeps) {
    const [short, over] = ["short", "over"].map(name => Number(this.value(name)[0]));
    const pairs = keeps ? [] : this.hasForecasts ? ["actual", "forecast"] : this.job === "actuals" ? ["actual"] : [];
    const fields = this.fields.filter(field => !["short", "over"].includes(field.name) && (keeps?.(field) ?? true));
    return new URLSearchParams([...pairs.map(name => ({ name, switches: false })), ...fields].flatMap(({ name, switches }) =>
      this.value(name).map(value => value.trim()).filter(value => value && !(name === "backtest" && value === "0")).map(value =>
        switches ? [value, "true"] : [name, name === "loss" && value === "costs" ? `quantile:${Number((short / (short + over)).toFixed(6))}` : value])));
  }

  /** The files as a form. Those of actuals go apart from any others. */
  get body() {
    const form = new FormData(), isMixed = this.files.some(({ role }) => role !== "actuals");
    for (const { file, role } of this.files) form.append(role === "actuals" && isMixed ? "actuals" : "file", file);
    return form;
  }

  /** Finds the columns, and the role of a file that came alone. @param {AbortSignal} signal */
  async read(signal) {
    const total = this.files.reduce((sum, { file }) => sum + file.size, 0), empty = this.files.find(({ file }) => file.size === 0);
    if (empty) throw new Error(`${empty.file.name} is empty. Export it again, and then choose it again.`);
    if (total > app.mostBytes) {
      throw new Error(`That is ${fileSize(total)}, and this service takes ${fileSize(app.mostBytes)} at once. ` +
        "Save it as Parquet or compress it with gzip, or keep fewer rows, and then choose it again.");
    }
    const reading = `${this.query(({ name, place }) => place === "reading" || name === "id" && "id" in this.values)}`;
    if (this.survey && this.surveyed?.files === this.files && this.surveyed.reading === reading) return;
    /** @type {Survey} */
    const survey = await (await upload(`replay/columns?${reading}`, this.body, signal)).json();
    // A stream learns from what it is sent, so a file that could be either is not guessed at.
    const role = survey.holdsForecasts ? "forecasts" : this.stream && !this.stream.settings.model ? "" : "history";
    if (this.files.length === 1 && !this.files[0].role) this.files = [{ ...this.files[0], role }];
    [this.survey, this.surveyed] = [survey, { files: this.files, reading }];
  }
}
