/**
 * @typedef {object} Datum
 * @property {number} x
 * @property {number} y
 * @property {number | null} [error]
 * @property {boolean} [provisional]
 * @property {number} [point] the sweep point that a click chooses
 */

/**
 * @typedef {object} Curve
 * @property {string} label plain text; a curve with none stays out of the legend
 * @property {Datum[]} data
 * @property {boolean} [theory] a dashed line, which does not widen the axes
 * @property {boolean} [unjoined]
 * @property {boolean} [unmarked] a solid line with no markers
 */

/**
 * @typedef {object} Axis
 * @property {string} name
 * @property {string} symbol in the markup of ui/math.js, like the unit
 * @property {string} unit
 * @property {string[]} [categories] names for the values 0, 1, ...
 * @property {boolean} [decay] values fall steeply along it
 * @property {boolean} [whole] only whole numbers make sense on it
 */

/**
 * @typedef {object} CurveChart
 * @property {Axis} x
 * @property {Axis} y
 * @property {Curve[]} curves
 * @property {boolean} [logX]
 * @property {boolean} [logY]
 * @property {number} [chosen] the sweep point to ring
 */

/**
 * @typedef {object} HeatChart
 * @property {Axis & {values: number[]}} x
 * @property {Axis & {values: number[]}} y
 * @property {Axis} colour
 * @property {{value: number | null, error: number | null, provisional: boolean}[]} cells
 *   y varies fastest
 * @property {boolean} log
 * @property {number} chosen
 */

/** @typedef {{left: number, right: number, top: number, bottom: number}} Box */

/**
 * @typedef {object} Target something that the pointer can ask about
 * @property {number} left in pixels
 * @property {number} top
 * @property {() => import('../ui/dom.js').Child[]} describe lines of its tooltip
 * @property {number} [point]
 */

/** @typedef {{image: SVGSVGElement, targets: Target[]}} Drawing */
/** @typedef {(width: number, height: number, look: import('./look.js').Look) => Drawing} Painter */

export {};
