import { showRatio } from "./markdown.mjs";

// An image can't know the colour of its page, so it has no background, and mid tones that show on any.
const INK = "#767d86";
const OURS = "#2b7fe0";

const WIDTH = 760;
const BARS_AT = 290;
const ROW = 19;
/** The length of a ratio of 1. A bar that would pass `LONGEST` is cut, and shows it. */
const UNIT = 270;
const LONGEST = 1.5;

const xOf = (ratio) => Math.round(BARS_AT + UNIT * Math.min(ratio, LONGEST));
const escaped = (words) => words.replaceAll("&", "&amp;").replaceAll("<", "&lt;");
const text = (x, y, words, style = "") => `<text x="${x}" y="${y}"${style}>${escaped(words)}</text>`;
const stroke = (path, colour, style) => `<path d="${path}" stroke="${colour}" fill="none"${style}/>`;

/** A bar for each ratio, with a whisker from its lowest round to its highest. */
export function drawChart(results) {
  const shapes = [
    text(0, 14, "Speed as a ratio to the dashed baseline; longer is faster. Whiskers span the rounds."),
  ];
  let y = 24;
  for (const { title, baseline, growth, rows } of results) {
    const compared = rows.filter((row) => row.ratio);
    // A growth is no speed, and a shorter bar would be the better one.
    if (compared.length === 0 || growth) continue;
    shapes.push(text(0, y + 24, title, ' font-size="14" font-weight="bold"'));
    shapes.push(text(xOf(1), y + 24, `${baseline} = 1`, ' text-anchor="middle"'));
    const top = y + 30;
    y = top;
    for (const [index, row] of compared.entries()) {
      const opensGroup = row.workload !== compared[index - 1]?.workload;
      if (opensGroup && index > 0 && !compared[index - 1].target) y += 8;
      if (opensGroup) shapes.push(text(0, y + 14, row.workload));
      shapes.push(...drawBar(row, y));
      y += ROW;
    }
    shapes.push(stroke(`M${xOf(1)} ${top}V${y}`, INK, ' stroke-dasharray="3 3"'));
  }
  const height = y + 8;
  return [
    `<svg xmlns="http://www.w3.org/2000/svg" width="${WIDTH}" height="${height}" viewBox="0 0 ${WIDTH} ${height}" role="img" font-family="system-ui, sans-serif" font-size="12" fill="${INK}">`,
    "<title>The speed of tapir-ts, as a ratio to its baselines</title>",
    ...shapes,
    "</svg>\n",
  ].join("\n");
}

function drawBar({ label, ratio, target }, y) {
  const emphasis = target ? ` fill="${OURS}" font-weight="bold"` : "";
  const colour = target ? OURS : INK;
  const fill = `fill="${colour}" fill-opacity="0.45"`;
  const end = xOf(ratio.median);
  const isCut = ratio.median > LONGEST;
  const [left, right] = [xOf(ratio.lowest), xOf(ratio.highest)];
  return [
    text(BARS_AT - 8, y + 14, label, ` text-anchor="end"${emphasis}`),
    isCut
      ? `<path d="M${BARS_AT} ${y + 3}H${end - 20}l-6 13H${BARS_AT}zM${end - 14} ${y + 3}H${end}v13H${end - 20}z" ${fill}/>`
      : `<rect x="${BARS_AT}" y="${y + 3}" width="${end - BARS_AT}" height="13" ${fill}/>`,
    ...(isCut ? [] : [stroke(`M${left} ${y + 6}v7m0 -3.5H${right}m0 -3.5v7`, colour, ' stroke-width="1.5"')]),
    text(WIDTH - 16, y + 14, showRatio(ratio.median), ` text-anchor="end"${emphasis}`),
  ];
}
