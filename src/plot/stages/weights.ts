/**
 * Weighted bins are plain sums of other terms: a count is the sum of the weights, a sum that of
 * weight × z, and a mean the ratio of the two. So every backend has them without knowing of them.
 */
import type { BinaryOperator, Expression } from "../../formula/expression.js";
import type { Bins } from "../../grid/requests.js";
import type { Binding, Query, RowSet } from "../../grid/source.js";
import type { WeightedStatistic } from "../../panels/descriptor.js";

function binary(left: Expression, operator: BinaryOperator, right: Expression): Expression {
  return { type: "binary", operator, left, right };
}

const times = (value: number, right: Expression) => binary({ type: "number", value }, "*", right);

/** The bindings whose z is to be summed: one, or for a mean the divisor and then the dividend. */
export function summedBindings(binding: Binding, statistic: WeightedStatistic): Binding[] {
  const { z, weights } = binding;
  if (!z) return [{ ...binding, z: weights }];
  const product = binary(weights!.expression, "*", z.expression);
  // This is the weight. But it is missing wherever the product is, and a time if z is one.
  const nothing = binary(binary(z.expression, "-", times(1, z.expression)), "+", times(0, product));
  const weight = binary(nothing, "+", weights!.expression);
  const summed = { count: [weight], sum: [product], mean: [weight, product] }[statistic];
  // An error about either term then names both.
  const label = `${weights!.label} * ${z.label}`;
  return summed.map((expression) => ({ ...binding, z: { label, expression } }));
}

/** A row set that answers bins of this statistic from the sums of `summedBindings`. */
export function weightedRowSet([first, products]: RowSet[], statistic: WeightedStatistic): RowSet {
  const isWeighted = ({ request }: Query) =>
    request.kind === "bins" && request.statistic === statistic;
  const asSum = (query: Query): Query =>
    isWeighted(query)
      ? ({ ...query, request: { ...query.request, statistic: "sum" } } as Query)
      : query;
  const { x, y, zKind, labels, factors, parts, dropped } = first;
  return {
    x,
    y,
    labels,
    factors,
    parts,
    dropped,
    zKind: statistic === "mean" ? zKind : undefined,
    tables: first.tables,
    steps: first.steps?.bind(first),
    lister: first.lister?.bind(first),

    destroy() {
      first.destroy();
      products?.destroy();
    },

    async prepare(...hints) {
      await first.prepare?.(...hints);
      await products?.prepare?.(...hints);
    },

    async answer(queries, context) {
      const answers = await first.answer(queries.map(asSum), context);
      const means = queries.filter(isWeighted);
      if (!products || means.length === 0) return answers;
      const sums = (await products.answer(means.map(asSum), context)) as Bins[];
      for (const [i, { values, count }] of sums.entries()) {
        const place = queries.indexOf(means[i]);
        const weights = (answers[place] as Bins).values;
        answers[place] = { values: values.map((sum, cell) => sum / weights[cell]), count };
      }
      return answers;
    },
  };
}
