// What this browser remembers of the file that a stream was made from: its verdict, and which column was which.

/** @typedef {{ file?: string, verdict?: string, values?: Record<string, string[]>, query?: string }} Origin */

/** A stream that has taken a deleted one's name has another time of creation. @param {Stream} stream */
const key = ({ id, created }) => `stream ${id} ${created.slice(0, 19)}`;

/** @param {Stream} stream @returns {Origin} */
export const recall = stream => JSON.parse(localStorage.getItem(key(stream)) ?? "{}");

/** @param {Stream} stream @param {Origin} origin */
export const remember = (stream, origin) => localStorage.setItem(key(stream), JSON.stringify({ ...recall(stream), ...origin }));

/** @param {Stream} stream */
export const forget = stream => localStorage.removeItem(key(stream));
