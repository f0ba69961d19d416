/** The step of an axis: the lattice on which its values lie, as whole numbers or days do. */

export interface Step {
  /** The gap between neighbouring values, in data units. For months, their mean length. */
  size: number;
  /** The least value of the lattice that is not below 0; for times, by the clock of their zone. */
  offset: number;
  /** Set where times are this many calendar months apart. `offset` then means nothing. */
  months?: number;
  /** @internal Whether every value is a float32, so that the one that stands for 0.9 is a little less. */
  isFloat32?: boolean;
}

/** Whether every value of the lattice is a whole number. */
export function isWhole(step: Step | undefined): boolean {
  return step !== undefined && Number.isInteger(step.size) && Number.isInteger(step.offset);
}

/** Gives a function that multiplies `size` by a whole number as decimals would: 3 × 0.3 is 0.9. */
export function multiplesOf(size: number): (times: number) => number {
  const [mantissa, exponent] = size.toExponential().split("e");
  const digits = mantissa.replace(".", "");
  const power = Number(exponent) - digits.length + 1;
  return (times) => {
    const product = times * Number(digits);
    return Number.isSafeInteger(product) ? Number(`${product}e${power}`) : times * size;
  };
}

/** Fewer rows than this make no pattern, true or false. */
export const FEWEST_PATTERNED_ROWS = 10;
