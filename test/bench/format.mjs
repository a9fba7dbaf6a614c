export const seconds = (value) => `${value.toFixed(value < 10 ? 2 : 1)} s`;

export const megabytes = (bytes) => (Number.isNaN(bytes) ? 'not measured' : `${Math.round(bytes / 1e6)} MB`);

export const times = (ratio) => `${ratio.toFixed(ratio < 3 ? 2 : ratio < 100 ? 1 : 0)}×`;

/** A row's last cell, from its checks by name. */
export function verdict(checks) {
  const missed = Object.keys(checks).filter((name) => !checks[name]);
  return missed.length ? `**no** (${missed.join(', ')})` : 'yes';
}

export const allHold = (rows) => rows.every((row) => !row.at(-1).startsWith('**no**'));

export function markdownTable(columns, rows) {
  const widths = columns.map((title, index) => Math.max(3, title.length, ...rows.map((row) => `${row[index]}`.length)));
  const line = (cells) => `| ${cells.map((cell, index) => `${cell}`.padEnd(widths[index])).join(' | ')} |`;
  return [columns, widths.map((width) => '-'.repeat(width)), ...rows].map(line).join('\n');
}
