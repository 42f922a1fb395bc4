// What a user may say about a file. Each field is an option of the service's, in plain words.

/**
 * @typedef {object} Field
 * @property {string} name
 * @property {string} label
 * @property {string} uses The jobs that take it: a log's verdict, a forecast from history, a stream's cycle, or its actuals.
 * @property {"main" | "more" | "reading"} place Those of reading can change which columns are found.
 * @property {string} [example]
 * @property {object} [input] The attributes of its control.
 * @property {"one" | "many"} [columns] It names columns of the file.
 * @property {string[][]} [choices] Each a value and its label.
 * @property {boolean} [switches] Each choice is an option by itself.
 */

const ALL = "log history cycle actuals", WHOLE = { type: "number", min: 1 }, COST = { type: "number", min: 0.001, step: "any", required: true };

/** @param {string} name @param {string} label @param {Partial<Field>} rest @returns {Field} */
const reading = (name, label, rest) => ({ name, label, uses: ALL, place: "reading", ...rest });

/** @param {string} name @param {string} label @param {string} uses @param {Partial<Field>} rest @returns {Field} */
const more = (name, label, uses, rest) => ({ name, label, uses, place: "more", ...rest });

/** @param {string} name @param {string} label @param {string} uses @param {Partial<Field>} rest @returns {Field} */
const main = (name, label, uses, rest) => ({ name, label, uses, place: "main", ...rest });

/** @type {Field[]} */
export const FIELDS = [
  main("id", "Series by", ALL, { columns: "many" }),
  main("horizon", "Steps ahead", "log history", { input: WHOLE }),
  main("anchor", "A forecast starts at", "log cycle", { example: "2024-01-01T00:00" }),
  main("delay", "Delay, in steps", "log", { input: { ...WHOLE, min: 0 }, example: "0" }),
  main("loss", "What counts as error", "log history",
    { choices: [["", "Squared: large misses count most"], ["mae", "Absolute: every unit counts alike"], ["costs", "Two costs: too low, and too high"]] }),
  main("short", "Cost of a unit too low", "log history", { input: COST }),
  main("over", "Cost of a unit too high", "log history", { input: COST }),
  main("cap", "Largest correction allowed", "log", { example: "5% or 200" }),
  main("level", "Range", "history", { choices: ["80", "90", "95"].map(level => [level, `Holds ${level}% of actuals`]) }),
  main("sum-by", "Totals by", "log history cycle", { columns: "many" }),

  more("parent", "Each series' total is in", "log history cycle", { columns: "one" }),
  more("quantile", "Each row's quantile is in", "log cycle actuals", { columns: "one" }),
  more("quantiles", "Quantiles to add", "history", { example: "0.8,0.95" }),
  more("cumulative", "Each row gives", "history", { choices: [["", "Its own step"], ["true", "The total so far"]] }),
  more("targets", "Series to forecast", "history", { example: "all" }),
  more("backtest", "Past forecasts to check", "history", { input: { ...WHOLE, min: 0 } }),
  more("known", "Known ahead", "log history", { columns: "many" }),
  more("holidays", "Country of holidays", "log history", { example: "DE" }),
  more("rival", "Rival forecast", "log", { columns: "many" }),
  more("locked", "Rows to leave unchanged", "log cycle", { columns: "one" }),
  more("min", "Lowest possible value", "log history", {}),
  more("max", "Highest possible value", "log history", {}),
  more("tolerance", "Share of added error allowed", "log", { example: "0.05" }),
  more("season", "Steps in a season", "log history", { input: WHOLE }),
  more("from", "Use forecasts from", "log", { example: "2024-01-01" }),
  more("to", "Use forecasts up to", "log", { example: "2024-12-31" }),
  more("add-new", "New series, once live", "log", { choices: [["", "Must be added by hand"], ["true", "Join by themselves"]] }),
  more("replace", "A forecast already served", "cycle", { choices: [["", "Stays"], ["true", "Is replaced"]] }),

  reading("time", "Time forecast", { columns: "one" }),
  reading("issued", "Time of issue", { columns: "one", uses: "log cycle actuals" }),
  reading("lead", "Steps since issue", { columns: "one", uses: "log cycle actuals" }),
  reading("ignore", "Leave out", { columns: "many" }),
  reading("timezone", "Time zone", { example: "Europe/Paris" }),
  reading("frequency", "Length of a step", { example: "PT1H, P1D, P1M or step" }),
  reading("aggregate", "Rows within a step", { choices: [[""], ["sum"], ["mean"], ["min"], ["max"], ["last"], ["count"], ["none"]] }),
  reading("absent", "A step without a row", { choices: [[""], ["gap"], ["zero"]] }),
  reading("missing", "Word for no value", { example: "n/a" }),
  reading("dates", "Order of dates", { switches: true, choices: [[""], ["day-first", "Day first"], ["month-first", "Month first"]] }),
  reading("decimals", "Decimal mark", { switches: true, choices: [[""], ["decimal-point", "Decimal point"], ["decimal-comma", "Decimal comma"]] }),
  reading("names", "First row", { switches: true, choices: [[""], ["header", "First row holds names"], ["no-header", "First row holds values"]] }),
  reading("layout", "Layout", { choices: [[""], ["row-per-time"], ["row-per-series"], ["row-per-day"]] }),
  reading("time-labels", "Times like 2011-12", { choices: [[""], ["months"], ["weeks"], ["fiscal-years"]] }),
  reading("sheet", "Sheet", {}),
  reading("encoding", "Character set", { example: "windows-1252" }),
];

/** By option, what the form calls it. */
export const LABELS = new Map([
  ["actual", "Actual"], ["forecast", "Your forecast"], ["actuals-file", "Add a file of actuals"],
  ...FIELDS.flatMap(({ name, label, switches, choices = [] }) => (switches ? choices.slice(1) : [[name, label]])
    .map(([option, text]) => /** @type {[string, string]} */ ([option, text]))),
]);
