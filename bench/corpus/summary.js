const slowSeconds = 0.2;

const geometricMean = (ratios) =>
  ratios.length > 0
    ? Math.exp(ratios.reduce((sum, ratio) => sum + Math.log(ratio), 0) / ratios.length).toFixed(2)
    : '-';
const short = (value) => (typeof value === 'number' ? String(Number(value.toPrecision(3))) : 'undefined');
const timeRatio = ({ karush, ipopt }) => karush.seconds / ipopt.seconds;

/** Positive where Karush's objective is the worse by more than the solvers' tolerances explain. */
function shortfall({ karush, ipopt }) {
  const difference = (ipopt.maximize ? -1 : 1) * (karush.objective - ipopt.objective);
  const size = Math.max(1, Math.abs(karush.objective), Math.abs(ipopt.objective));
  return Math.abs(difference) > 1e-4 * size ? Math.sign(difference) : 0;
}

export function outcomeText(result) {
  if (result.crash) return `crashed: ${result.crash}`;
  const facts = `${result.iterations} iterations, ${short(result.seconds)} s`;
  if (result.confirmed) return `confirmed (${facts})`;
  const errors = `violation ${short(result.violation)}, first-order error ${short(result.firstOrderError)}`;
  const verdict = result.claimed
    ? 'claimed, not confirmed'
    : (result.status ?? `status ${result.ipoptStatus ?? result.error}`);
  return `${verdict} (${facts}, ${errors})`;
}

/** A Markdown table of the totals, then the models behind each figure that counts against Karush. */
export function summarize(results) {
  const where = (test) => results.filter(test);
  const both = where(({ karush, ipopt }) => karush.confirmed && ipopt.confirmed);
  const slow = both.filter(({ ipopt }) => ipopt.seconds > slowSeconds).sort((a, b) => timeRatio(b) - timeRatio(a));
  const worse = both.filter((result) => shortfall(result) > 0);
  const unconfirmed = (solver) => where((result) => result[solver].claimed && !result[solver].confirmed);
  const confirmed = (solver) =>
    `${where((result) => result[solver].confirmed).length} (it claims ${where((result) => result[solver].claimed).length})`;
  const broken = where(({ karush }) => karush.crash || karush.overran);
  const iterationRatios = both.map(
    ({ karush, ipopt }) => Math.max(1, karush.iterations) / Math.max(1, ipopt.iterations),
  );

  const table = [
    [`On ${results.length} models`, 'Ipopt', 'Karush'],
    ['---', '---', '---'],
    ['Confirmed solutions', confirmed('ipopt'), confirmed('karush')],
    ['Claims of success that are not confirmed', unconfirmed('ipopt').length, unconfirmed('karush').length],
    [`Iterations where both succeed (${both.length}), geometric mean`, 1, geometricMean(iterationRatios)],
    [
      'Ends at a worse local solution than the other',
      both.filter((result) => shortfall(result) < 0).length,
      worse.length,
    ],
    ['Crashes, hangs, runs past the time limit', '', broken.length],
    [
      `Read and solve where Ipopt takes over ${slowSeconds} s (${slow.length}), geometric mean`,
      1,
      geometricMean(slow.map(timeRatio)),
    ],
    ['The same, over 10 times as long', '', slow.filter((result) => timeRatio(result) > 10).length],
  ];
  const list = (title, members, describe) =>
    members.length > 0 ? ['', `${title}:`, ...members.map((result) => `  ${result.name}: ${describe(result)}`)] : [];
  const outcomes = ({ karush, ipopt }) =>
    [outcomeText(karush), karush.stop, `Ipopt: ${outcomeText(ipopt)}`].filter(Boolean).join('\n      ');
  return [
    ...table.map((row) => `| ${row.join(' | ')} |`),
    ...list('Claimed but not confirmed', unconfirmed('karush'), outcomes),
    ...list(
      'Not solved',
      where(({ karush }) => !karush.claimed),
      outcomes,
    ),
    ...list('Crashed or overran', broken, ({ karush }) => karush.crash ?? `${short(karush.wallSeconds)} s`),
    ...list('At a worse solution', worse, ({ karush, ipopt }) => `${karush.objective} against ${ipopt.objective}`),
    ...list(
      'Slowest against Ipopt',
      slow.slice(0, 15),
      ({ karush, ipopt }) => `${short(karush.seconds)} s against ${short(ipopt.seconds)} s`,
    ),
  ].join('\n');
}
