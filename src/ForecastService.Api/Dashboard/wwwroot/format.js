/** @param {number | null | undefined} value */
export function number(value, digits = 4) {
  if (value === null || value === undefined) return "–";
  const size = Math.abs(value);
  return (size !== 0 && (size < 1e-4 || size >= 1e15) ? value.toExponential(2)
    : value.toLocaleString("en", { maximumSignificantDigits: digits, notation: size >= 1e6 ? "compact" : "standard" })).replace("-", "−");
}

/** @param {number | null | undefined} share */
export const percent = share => share === null || share === undefined ? "–" : `${(100 * share).toFixed(1).replace(/^-(0\.0)$/, "$1").replace("-", "−")}%`;

/** @param {number} count @param {string} noun */
export const counted = (count, noun) => `${count.toLocaleString("en")} ${noun}${count === 1 ? "" : "s"}`;

/** A time of the series as its own clock showed it, or a step's number. @param {string} time */
export const clock = time => time.slice(0, 16).replace("T", " ");

/** A moment of the service's, in UTC. @param {string} time */
export const moment = time => time.slice(0, 19).replace("T", " ");

/** @param {string} frequency */
export function stepLength(frequency) {
  const [, count, unit] = /^PT?(\d+)([A-Z])$/.exec(frequency) ?? [];
  const word = unit === "M" && !frequency.startsWith("PT") ? "month" : { S: "second", M: "minute", H: "hour", D: "day", W: "week", Y: "year" }[unit];
  return word ? ` of ${counted(Number(count), word)}` : frequency === "step" ? "" : ` (${frequency})`;
}
