// How a stream is doing, in a few words.
import { badge } from "./ui.js";

/** The most urgent first: what each condition is called, and its tone. */
export const CONDITIONS = new Map([
  ["hurting", ["Hurting", "bad"]], ["stranded", ["Its model no longer fits", "bad"]], ["silent", ["Silent", "bad"]],
  ["no-actuals", ["No actuals", "bad"]], ["stuck", ["Stuck meter", "bad"]], ["paused", ["Paused", "faint"]],
]);

/**
 * Every condition that it has; or without any, whether it helps.
 * @param {string[]} conditions @param {number | null | undefined} gain @param {boolean} isCorrecting
 * @returns {string[][]} Each a word and its tone.
 */
export const health = (conditions, gain, isCorrecting) => conditions.length > 0 ? conditions.map(kind => CONDITIONS.get(kind) ?? [kind, "bad"])
  : [gain === null || gain === undefined ? ["Awaiting actuals", "faint"] : !isCorrecting ? ["Not correcting", "faint"] : gain > 0 ? ["Helping", "good"] : ["No gain yet", "faint"]];

/** @param {string[][]} states */
export const healthBadges = states => states.map(([word, tone]) => badge(tone, `${{ good: "✓ ", bad: "! " }[tone] ?? ""}${word}`));
