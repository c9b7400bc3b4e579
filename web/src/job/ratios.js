// Other jobs relative to this one, at the points that they share.

/** @import { Axis, Curve, Datum } from '../plot/types.js' */
/** @typedef {'ratio' | 'difference'} Relation */

/**
 * The errors are bounds, and may be alike in both jobs, so they add.
 * @type {Record<Relation, (theirs: Datum, ours: Datum) => {y: number, error: number}>}
 */
const RELATIONS = {
  ratio: ({ y, error }, ours) => ({
    y: y / ours.y,
    error: ((error ?? NaN) + Math.abs(y / ours.y) * (ours.error ?? NaN)) / Math.abs(ours.y),
  }),
  difference: ({ y, error }, ours) => ({
    y: y - ours.y,
    error: (error ?? NaN) + (ours.error ?? NaN),
  }),
};

/** @type {(axis: Axis, relation: Relation) => Axis} */
export function relativeAxis({ symbol, unit }, relation) {
  return relation === 'ratio'
    ? { name: 'Ratio', symbol: `${symbol} (other) / ${symbol} (this)`, unit: '' }
    : { name: 'Difference', symbol: `Δ${symbol}`, unit };
}

/**
 * Nothing is interpolated, since that would add an error that nobody knows.
 * @type {(theirs: Curve[], ours: Curve[], relation: Relation) => Curve[]}
 */
export function relativeCurves(theirs, ours, relation) {
  const curves = theirs.map(({ label, data }) => {
    const base = ours.find((curve) => curve.label === label)?.data ?? [];
    const shared = data.flatMap((datum) => {
      const own = base.find(({ x }) => Math.abs(x - datum.x) <= 1e-9 * Math.abs(x));
      if (!own) return [];
      const { y, error } = RELATIONS[relation](datum, own);
      const provisional = own.provisional || datum.provisional;
      return [{ ...own, y, error: Number.isFinite(error) ? error : null, provisional }];
    });
    return { label, data: shared };
  });
  return curves.filter(({ data }) => data.length);
}
