// The service also speaks to programs and to a terminal. Here its sentences are put in the words of the pages.
import { LABELS } from "./fields.js";
import { counted } from "./format.js";

/** @type {[RegExp, string][]} */
const PHRASES = [
  [/ This file suggests: .*/, ""],
  [/--loss mae/g, "absolute error"],
  [/give --loss quantile:([\d.]*\d)/g, "choose two costs, of which too low is $1 of their sum"],
  [/, or in a form as the field 'actuals'/, ""],
  [/ ?--credit false starts without it\./, ""],
  [/give --replace/, "set “A forecast already served” to “Is replaced”"],
  [/backfill with/, "make it again with"],
  [/Take less of it with 'from'.*/, "Use fewer series, or fewer forecasts with “Use forecasts from”."],
  [/Repeat those that GET .*/, "Choose another name."],
  [/(, )?or raise \w+:\w+/g, ""],
];
const OPTION = /(?<![\w'-])--([a-z]+(?:-[a-z]+)*)/g, FOR_PROGRAMS = /(?<![\w'-])--[a-z]|\b(GET|PUT|POST|PATCH|DELETE) \/|with PATCH|'Accept:|'forecast [a-z]+'|\b(Limits|Auth):[A-Z]/;

/** An option becomes its field's label. Advice that only a program could follow is left out. @param {string} text */
export function plain(text) {
  const sentences = PHRASES.reduce((own, [phrase, words]) => own.replace(phrase, words), text)
    .replace(OPTION, (option, name) => LABELS.has(name) ? `“${LABELS.get(name)}”` : option).split(/(?<=\.) (?=[A-Z“'-])/);
  return sentences.filter((sentence, i) => i === 0 || !FOR_PROGRAMS.test(sentence)).join(" ");
}

/** A value with all its whole digits, and at least six in all. @param {number | null} value */
export const exact = value => value === null ? "–"
  : value.toLocaleString("en", Math.abs(value) >= 1e4 ? { maximumFractionDigits: 2 } : { maximumSignificantDigits: 6 }).replace("-", "−");

/** @param {number} bytes */
export const fileSize = bytes => bytes < 2 ** 20 ? `${Math.ceil(bytes / 1024)} kB` : `${Number((bytes / 2 ** 20).toFixed(1))} MB`;

/** @param {string} time One of the service's, in UTC. */
export function ago(time) {
  const minutes = Math.floor((Date.now() - Date.parse(`${time.slice(0, 19)}Z`)) / 60_000);
  return minutes < 1 ? "just now" : minutes < 120 ? `${counted(minutes, "minute")} ago`
    : minutes < 2880 ? `${counted(Math.floor(minutes / 60), "hour")} ago` : `${counted(Math.floor(minutes / 1440), "day")} ago`;
}

/** @param {string[]} names */
export const listed = names => names.length > 4 ? `${names.slice(0, 3).join(", ")} and ${(names.length - 3).toLocaleString("en")} more` : names.join(", ");

/** @param {string} loss */
export const lossWords = loss => ({ mse: "squared error", mae: "absolute error" })[loss] ?? "cost of errors";

/** @param {string} text */
export const capital = text => text.charAt(0).toUpperCase() + text.slice(1);
