/**
 * `npm run bench:chart -- SAVED.json [CHART.svg]` draws the ratios that `npm run bench -- --save` has gathered. Bars
 * grow from 1.0 on a logarithmic scale, so that half as fast is as long a bar as twice as fast.
 */
import { writeFileSync } from 'node:fs';
import { type Comparison, geometricMean, median } from './rounds.js';
import { readComparisons } from './saved.js';

const MARGIN = 20;
const HEADER_HEIGHT = 66;
const LINE_HEIGHT = 18;
const BAR_HEIGHT = 12;
const LABEL_WIDTH = 156;
const PLOT_WIDTH = 210;
const PANEL_WIDTH = LABEL_WIDTH + PLOT_WIDTH + 50;
const COLUMN_GAP = 28;
/** The title, the axis and the space below. */
const LINES_AROUND_ROWS = 3;
/** A ratio beyond the scale has a bar that ends in a point. */
const MAX_RATIO = 4;
const TICKS = [0.25, 0.5, 1, 2, 4];

// The chart has its own background, so it is legible even on a page whose colours are not the system's.
const STYLE = `
  text { font: 12px Helvetica, Arial, sans-serif; fill: #1f2328 }
  .title { font-weight: bold }
  .page { fill: #ffffff }
  .win { fill: #4c9be8 }
  .loss { fill: #f0803c }
  .grid { stroke: #d8dee4 }
  .ink { stroke: #1f2328 }
  @media (prefers-color-scheme: dark) {
    text { fill: #e6edf3 }
    .page { fill: #0d1117 }
    .win { fill: #2f74c0 }
    .loss { fill: #c85f1e }
    .grid { stroke: #30363d }
    .ink { stroke: #e6edf3 }
  }`;

function drawChart(comparisons: readonly Comparison[]): string {
  const columns = inTwoColumns(comparisons);
  const width = 2 * MARGIN + 2 * PANEL_WIDTH + COLUMN_GAP;
  const height = HEADER_HEIGHT + Math.max(...columns.map(heightOf));
  const panels = columns.flatMap((column, side) =>
    column.map((comparison, index) => {
      const x = MARGIN + side * (PANEL_WIDTH + COLUMN_GAP);
      const y = HEADER_HEIGHT + heightOf(column.slice(0, index));
      return `<g transform="translate(${x} ${y})">\n${drawPanel(comparison).join('\n')}\n</g>`;
    }),
  );
  return [
    `<svg xmlns="http://www.w3.org/2000/svg" width="${width}" height="${height}" viewBox="0 0 ${width} ${height}">`,
    `<style>${STYLE}\n</style>`,
    `<rect class="page" width="${width}" height="${height}" rx="6"/>`,
    text(MARGIN, 22, "neapdb's speed over that of the faster peer in the same round", 'class="title"'),
    text(
      MARGIN,
      40,
      'Right of 1 is faster, and left is slower. A bar is the median of the rounds, and a line their range.',
    ),
    ...panels,
    '</svg>\n',
  ].join('\n');
}

/** Keeps the order, and splits where the taller column is shortest. */
function inTwoColumns(comparisons: readonly Comparison[]): Comparison[][] {
  const splits = comparisons.map((_, index) => [comparisons.slice(0, index + 1), comparisons.slice(index + 1)]);
  const tallest = (columns: Comparison[][]) => Math.max(...columns.map(heightOf));
  return splits.reduce((best, split) => (tallest(split) < tallest(best) ? split : best));
}

function heightOf(panels: readonly Comparison[]): number {
  return panels.reduce((sum, { rows }) => sum + (rows.length + LINES_AROUND_ROWS) * LINE_HEIGHT, 0);
}

function drawPanel({ title, rows }: Comparison): string[] {
  const mean = geometricMean(rows.map(({ ratios }) => median(ratios)));
  const [top, bottom] = [LINE_HEIGHT / 2, (rows.length + 0.5) * LINE_HEIGHT];
  return [
    text(0, 0, title, 'class="title"'),
    text(PANEL_WIDTH, 0, `geometric mean ${mean.toFixed(2)}`, 'text-anchor="end"'),
    ...TICKS.map((tick) => line(xOf(tick), top, xOf(tick), bottom, 'grid')),
    ...TICKS.map((tick) => text(xOf(tick), bottom + LINE_HEIGHT / 2, String(tick), 'text-anchor="middle"')),
    ...rows.flatMap(({ label, ratios }, index) => drawRow(label, ratios, (index + 1) * LINE_HEIGHT)),
    line(xOf(1), top, xOf(1), bottom, 'ink'),
  ];
}

function drawRow(label: string, ratios: readonly number[], y: number): string[] {
  const ratio = median(ratios);
  const [top, bottom] = [y - BAR_HEIGHT / 2, y + BAR_HEIGHT / 2];
  const isBeyondScale = ratio > MAX_RATIO || ratio < 1 / MAX_RATIO;
  const tip = xOf(ratio) + (isBeyondScale ? Math.sign(ratio - 1) * (BAR_HEIGHT / 2) : 0);
  const outline = `M${xOf(1)} ${top}H${xOf(ratio)}L${tip} ${y}L${xOf(ratio)} ${bottom}H${xOf(1)}Z`;
  return [
    text(0, y, label),
    `<path class="${ratio < 1 ? 'loss' : 'win'}" d="${outline}"/>`,
    line(xOf(Math.min(...ratios)), y, xOf(Math.max(...ratios)), y, 'ink'),
    text(PANEL_WIDTH, y, ratio.toFixed(2), 'text-anchor="end"'),
  ];
}

function xOf(ratio: number): number {
  const share = Math.max(-1, Math.min(1, Math.log(ratio) / Math.log(MAX_RATIO)));
  return Math.round(LABEL_WIDTH + (PLOT_WIDTH * (1 + share)) / 2);
}

function line(x1: number, y1: number, x2: number, y2: number, style: string): string {
  return `<line class="${style}" x1="${x1}" y1="${y1}" x2="${x2}" y2="${y2}"/>`;
}

/** `y` is the middle of the letters. */
function text(x: number, y: number, content: string, attributes = ''): string {
  const escaped = content.replaceAll('&', '&amp;').replaceAll('<', '&lt;');
  return `<text x="${x}" y="${y + 4}" ${attributes}>${escaped}</text>`;
}

const [savedPath, chartPath = 'docs/performance.svg'] = process.argv.slice(2);
if (savedPath === undefined) throw new Error('Name the file that `npm run bench -- --save FILE` wrote');
writeFileSync(chartPath, drawChart(readComparisons(savedPath)));
