/** Student's t distribution, as far as a confidence band needs it. */

/** From here up, the asymptotic series of the gamma function is exact to rounding. */
const LARGE = 100;
const MOST_STEPS = 200;
const ROUNDING = 1e-14;

/** Γ(a + ½) / Γ(a). The two gammas themselves would overflow. */
function gammaRatio(a: number): number {
  if (a < LARGE) return (gammaRatio(a + 1) * a) / (a + 0.5);
  return Math.sqrt(a) * Math.exp(-1 / (8 * a) + 1 / (192 * a ** 3) - 1 / (640 * a ** 5));
}

/** The hypergeometric series ₂F₁(a, 1; c; x), for an x of at most ½. Its terms are all positive. */
function series(a: number, c: number, x: number): number {
  let sum = 0;
  for (let k = 0, term = 1; sum + term > sum; k++) {
    sum += term;
    term *= (x * (a + k)) / (c + k);
  }
  return sum;
}

/**
 * The t for which the interval from −t to t holds the share `level` of the distribution, by Newton's
 * method. That share is concave in t, so the steps from 0 rise to the answer and never pass it.
 */
export function criticalT(level: number, degreesOfFreedom: number): number {
  const half = degreesOfFreedom / 2;
  const peak = gammaRatio(half) / Math.sqrt(Math.PI * degreesOfFreedom);
  let t = 0;
  for (let steps = 0; steps < MOST_STEPS; steps++) {
    const ratio = (t * t) / degreesOfFreedom;
    const slope = 2 * peak * Math.exp(-(half + 0.5) * Math.log1p(ratio));
    // The share inside and the share outside are incomplete beta functions. One converges quickly.
    const lacking =
      ratio < 1
        ? level - t * slope * series(half + 0.5, 1.5, ratio / (1 + ratio))
        : (t * slope * series(half + 0.5, half + 1, 1 / (1 + ratio))) / degreesOfFreedom -
          (1 - level);
    // Where the curve is flat, a step on the strength of rounding alone would go far astray.
    if (!(lacking > ROUNDING * (ratio < 1 ? level : 1 - level))) break;
    t += lacking / slope;
  }
  return t;
}
