/** A made-up web service: a cache, a database behind it, and the troubles that such things have. */

const REQUESTS_PER_SECOND = 2000;

/** Rises from 0 to 1 and falls again, once in `period` seconds. */
const wave = (seconds: number, period: number) =>
  (1 - Math.cos((2 * Math.PI * seconds) / period)) / 2;

function logNormal(median: number, spread: number): number {
  const normal =
    Math.sqrt(-2 * Math.log(1 - Math.random())) * Math.cos(2 * Math.PI * Math.random());
  return median * Math.exp(spread * normal);
}

function latencyAt(seconds: number): number {
  // The cache is emptied every 50 s, and takes a while to fill again.
  const hitRate = 0.45 * (1 - Math.exp(-(seconds % 50) / 7));
  if (Math.random() < hitRate) return logNormal(2.5, 0.22);
  // Now and then, one of the database's replicas falls behind.
  const lag = wave(seconds, 83) ** 3;
  if (Math.random() < 0.3 * lag) return logNormal(70 + 500 * lag, 0.2);
  // Every 17 s, the server stops to collect garbage, and requests wait for it.
  const wait = 1000 * Math.max(0, 0.5 - (seconds % 17));
  const spread = Math.random() < 0.05 ? 0.75 : 0.3;
  return wait + logNormal(18 + 14 * wave(seconds, 37), spread);
}

/** The requests after one time and up to another, both in epoch milliseconds. */
export function requestsBetween(from: number, to: number) {
  const length = Math.round(((to - from) / 1000) * REQUESTS_PER_SECOND);
  const time = Float64Array.from({ length }, (_, i) => from + ((i + 1) / length) * (to - from));
  return { time, latency: time.map((at) => latencyAt(at / 1000)) };
}
