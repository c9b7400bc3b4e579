// Vectors of three numbers.

/** @type {(a: number[], b: number[]) => number} */
export const dot = (a, b) => a[0] * b[0] + a[1] * b[1] + a[2] * b[2];

/** @type {(a: number[], b: number[]) => number[]} */
export const minus = (a, b) => [a[0] - b[0], a[1] - b[1], a[2] - b[2]];

/** @type {(start: number[], direction: number[], share: number) => number[]} */
export const along = (start, direction, share) =>
  start.map((entry, axis) => entry + share * direction[axis]);

/** @type {(a: number[], b: number[]) => number[]} */
export const cross = (a, b) => [
  a[1] * b[2] - a[2] * b[1],
  a[2] * b[0] - a[0] * b[2],
  a[0] * b[1] - a[1] * b[0],
];

/** @type {(a: number[], b: number[]) => number} */
export const distance = (a, b) =>
  Math.sqrt((a[0] - b[0]) ** 2 + (a[1] - b[1]) ** 2 + (a[2] - b[2]) ** 2);

/** @type {(vector: number[]) => number[]} */
export const normalized = (vector) => vector.map((entry) => entry / Math.hypot(...vector));

/**
 * Right-handed about the axis, by Rodrigues' formula.
 * @type {(vector: number[], axis: number[], degrees: number) => number[]}
 */
export function turned(vector, axis, degrees) {
  const [unit, angle] = [normalized(axis), (degrees * Math.PI) / 180];
  const [across, share] = [cross(unit, vector), dot(unit, vector) * (1 - Math.cos(angle))];
  return vector.map(
    (entry, index) =>
      entry * Math.cos(angle) + across[index] * Math.sin(angle) + unit[index] * share,
  );
}
