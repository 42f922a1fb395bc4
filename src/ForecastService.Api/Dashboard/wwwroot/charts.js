// Line charts and heat maps, on uPlot.
import { el } from "./dom.js";
import { number } from "./format.js";

/**
 * @typedef {import("uplot").Options} Options
 * @typedef {{ label: string, lower: Numbers, upper: Numbers, colour: string }} Band
 * @typedef {{ label: string, values: Numbers, colour: string, dash?: number[], width?: number }} Line
 */

const FONT = "12px system-ui, sans-serif", DAY = 86_400;
const darkness = matchMedia("(prefers-color-scheme: dark)");

/** @param {string} name */
export const colour = name => getComputedStyle(document.documentElement).getPropertyValue(`--${name}`).trim();

/** @param {string} [label] @returns {import("uplot").Axis} */
const axis = label => ({
  label, labelFont: FONT, font: FONT, labelSize: 20, stroke: colour("faint"), grid: { stroke: colour("line"), width: 1 }, ticks: { show: false },
});

/**
 * A chart that follows its container's width and the colour scheme, and frees itself once it has left the page.
 * @param {string} description @param {import("uplot").AlignedData} data @param {(width: number) => Options} options
 */
function mount(description, data, options) {
  const host = el("div", { class: "chart", role: "img", "aria-label": description });
  /** @type {import("uplot") | undefined} */
  let chart;
  const draw = () => {
    chart?.destroy();
    chart = host.isConnected ? new uPlot(options(host.clientWidth), data, host) : undefined;
    if (!chart) {
      watcher.disconnect();
      darkness.removeEventListener("change", draw);
    }
  };
  const watcher = new ResizeObserver(() => requestAnimationFrame(() => host.clientWidth !== (chart?.width ?? 0) && draw()));
  watcher.observe(host);
  darkness.addEventListener("change", draw);
  return host;
}

/** The least step between ticks that the points allow, so that a monthly series has none within a month. @param {number[]} x */
const leastGap = x => x.reduce((least, at, i) => at > x[i - 1] ? Math.min(least, at - x[i - 1]) : least, x[x.length - 1] - x[0]);

/** @param {number} seconds @param {number} step Seconds between ticks. */
function tick(seconds, step) {
  /** @param {Intl.DateTimeFormatOptions} parts */
  const part = parts => new Date(1000 * seconds).toLocaleString("en-GB", { timeZone: "UTC", ...parts });
  return step >= 360 * DAY ? part({ year: "numeric" })
    : step >= 28 * DAY ? part({ month: "short", year: "numeric" })
    : `${step < DAY ? part({ hour: "2-digit", minute: "2-digit" }) : part({ weekday: "short" })}\n${part({ day: "numeric", month: "short", year: "2-digit" })}`;
}

/**
 * @param {string[]} times @param {Line[]} lines
 * @param {{ label: string, height?: number, format?: (value: number | null) => string, across?: string, bands?: Band[], range?: [number, number] }} style
 */
export function lineChart(times, lines, { label, height = 300, format = number, across = "step", bands = [], range }) {
  const isTime = !/^-?\d+(\.\d+)?$/.test(times[0]);
  // Times are drawn as the series' own clock showed them, whatever the reader's zone.
  const x = times.map(time => isTime ? Date.parse(`${time.slice(0, 19)}Z`) / 1000 : Number(time));
  /** @param {unknown} _ @param {number | null} value */
  const shown = (_, value) => value === null ? "" : format(value);
  const data = [...lines.map(line => line.values), ...bands.flatMap(band => [band.upper, band.lower])];
  const gap = leastGap(x), wholes = [1, 2, 5, 10, 20, 50].flatMap(step => [step, 100 * step, 1e4 * step, 1e6 * step, 1e8 * step]).sort((a, b) => a - b);
  /** @type {import("uplot").Axis} */
  const ticks = isTime
    ? { values: (_, splits, _axis, _space, step) => splits.map(at => tick(at, step)), space: (_, _axis, min, max, pixels) => Math.max(84, 0.95 * pixels * Math.min(1, gap / (max - min))) }
    : { space: 84, ...x.every(Number.isInteger) && { incrs: wholes } };
  return mount(`${label}: ${lines.map(line => line.label).join(", ")}`, [x, ...data], width => ({
    width,
    height,
    padding: [12, 24, 0, 0],
    tzDate: seconds => uPlot.tzDate(new Date(1000 * seconds), "Etc/UTC"),
    scales: { x: { time: isTime }, y: range ? { range } : {} },
    axes: [
      { ...axis(isTime ? undefined : across), size: 44, ...ticks },
      { ...axis(label), size: 60, values: (_, splits) => splits.map(at => format(at)) },
    ],
    series: [
      { label: isTime ? "Time" : across[0].toUpperCase() + across.slice(1), class: "time", value: (_, _value, _series, i) => i === null ? "" : times[i].replace("T", " ") },
      ...lines.map(line => ({
        label: line.label, stroke: colour(line.colour), dash: line.dash, width: line.width ?? 1.5, value: shown,
        points: { show: line.values.filter(value => value !== null).length < 16, fill: colour(line.colour) },
      })),
      ...bands.flatMap(band => [band.label, ""].map((name, i) => ({
        label: name, class: i ? "band" : "interval", stroke: `${colour(band.colour)}55`, width: 0.5, points: { show: false },
        /** @type {import("uplot").Series.Value} */
        value: (_, _value, _series, at) => at === null || band.lower[at] === null ? "" : `${format(band.lower[at])} to ${format(band.upper[at])}`,
      }))),
    ],
    bands: bands.map((band, i) => ({ series: [lines.length + 2 * i + 1, lines.length + 2 * i + 2], fill: `${colour(band.colour)}26` })),
    legend: { markers: { dash: (_, i) => lines[i - 1]?.dash ? "dashed" : "solid" } },
  }));
}

/** @param {string} name @param {number} strength From 0 to 1. */
export const tint = (name, strength) => colour(name) + Math.round(40 + 215 * Math.min(1, strength)).toString(16);

/**
 * @param {string[]} rows @param {string[]} columns
 * @param {{ label: string, rowLabel?: string, paint: (row: number, column: number) => [string, number] | null,
 *   describe: (row: number, column: number) => string, key: [colour: string, meaning: string][] }} map A cell without paint is blank.
 */
export function heatMap(rows, columns, { label, rowLabel, paint, describe, key }) {
  const hint = "Point at a cell, or use the arrow keys.", reading = el("span", { "aria-live": "polite" }, hint);
  /** @param {string[]} names @returns {import("uplot").Axis} */
  const named = names => ({
    grid: { show: false },
    splits: (_, _axis, _min, _max, step) => names.map((_name, i) => i + 0.5).filter((_at, i) => i % Math.max(1, Math.round(step)) === 0),
    values: (_, ticks) => ticks.map(at => names[Math.floor(at)].replace(/^(.{17}).{2,}$/su, "$1…")),
  });
  const longest = (/** @type {string[]} */ names) => Math.min(18, Math.max(...names.map(name => name.length)));
  const chart = mount(label, [[0, columns.length], [0, rows.length]], width => ({
    width,
    height: Math.min(460, 26 * Math.max(2, rows.length)) + 62,
    padding: [8, 12, 0, 0],
    legend: { show: false },
    cursor: { points: { show: false }, drag: { x: false } },
    scales: { x: { time: false, range: [0, columns.length] }, y: { dir: -1, range: [0, rows.length] } },
    axes: [
      { ...axis(label), ...named(columns), size: 30, space: 16 + 8 * longest(columns) },
      { ...axis(rowLabel), ...named(rows), size: 22 + 7.5 * longest(rows), space: 16 },
    ],
    series: [{}, { paths: () => null, points: { show: false } }],
    hooks: {
      draw: [({ ctx, bbox }) => {
        const across = bbox.width / columns.length, down = bbox.height / rows.length, blank = colour("closed");
        /** @type {Record<string, string>} */
        const tints = {};
        rows.forEach((_row, r) => columns.forEach((_column, c) => {
          const [name, strength] = paint(r, c) ?? [], shade = Math.round(20 * (strength ?? 0));
          ctx.fillStyle = name ? tints[name + shade] ??= tint(name, shade / 20) : blank;
          const left = Math.round(bbox.left + c * across), top = Math.round(bbox.top + r * down);
          ctx.fillRect(left, top, Math.round(bbox.left + (c + 1) * across) - left - (across > 7 ? 1 : 0), Math.round(bbox.top + (r + 1) * down) - top - (down > 7 ? 2 : 0));
        }));
      }],
      setCursor: [plot => {
        const r = Math.floor(plot.posToVal(plot.cursor.top ?? -1, "y")), c = Math.floor(plot.posToVal(plot.cursor.left ?? -1, "x"));
        reading.textContent = r in rows && c in columns ? describe(r, c) : hint;
      }],
    },
  }));
  let row = 0, column = 0;
  chart.tabIndex = 0;
  chart.addEventListener("keydown", event => {
    const [down, right] = { ArrowUp: [-1, 0], ArrowDown: [1, 0], ArrowLeft: [0, -1], ArrowRight: [0, 1] }[event.key] ?? [0, 0];
    if (!down && !right) return;
    event.preventDefault();
    [row, column] = [(row + down + rows.length) % rows.length, (column + right + columns.length) % columns.length];
    reading.textContent = describe(row, column);
  });
  const swatches = key.map(([name, meaning]) => {
    const swatch = el("span", { class: "swatch" });
    swatch.style.background = `var(--${name})`;
    return el("span", {}, swatch, meaning);
  });
  return el("div", {}, chart, el("div", { class: "legend" }, ...swatches, reading));
}
