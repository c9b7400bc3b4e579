// The computation's mesh, as surfaces with lines between their elements.

/** @import { Geometry, Surface } from '../types.js' */

/**
 * One triangle's pieces and its border, as indices into its own points.
 * @param {number} n divisions
 */
function triangleLattice(n) {
  /** @type {(i: number, j: number) => number} */
  const at = (i, j) => (j * (2 * n + 3 - j)) / 2 + i;
  /** @type {{size: number, pieces: number[], border: number[]}} */
  const lattice = { size: at(0, n) + 1, pieces: [], border: [] };
  for (let j = 0; j < n; j++) {
    lattice.border.push(at(j, 0), at(j + 1, 0), at(0, j), at(0, j + 1));
    lattice.border.push(at(n - j, j), at(n - j - 1, j + 1));
    for (let i = 0; i + j < n; i++) {
      lattice.pieces.push(at(i, j), at(i + 1, j), at(i, j + 1));
      if (i + j < n - 1) lattice.pieces.push(at(i + 1, j), at(i + 1, j + 1), at(i, j + 1));
    }
  }
  return lattice;
}

/** @type {(surface: Surface) => Surface} */
function meshedSurface(surface) {
  if (!surface.mesh) return surface;
  const { size, pieces, border } = triangleLattice(surface.mesh.divisions);
  const starts = Array.from({ length: surface.mesh.elements }, (_, element) => element * size);
  /** @param {number[]} indices */
  const inEach = (indices) => starts.flatMap((start) => indices.map((index) => start + index));
  return {
    ...surface,
    vertices: surface.mesh.points,
    elements: inEach(pieces),
    edges: inEach(border),
  };
}

/**
 * Outlines in two dimensions stay as they are, and get a dot where elements meet.
 * @type {(geometry: Geometry) => Geometry}
 */
export const meshed = (geometry) =>
  geometry.dimension === 2
    ? geometry
    : { ...geometry, surfaces: geometry.surfaces.map(meshedSurface) };

/** @type {(geometry: Geometry) => number} */
export const elementCount = ({ bodies, surfaces }) =>
  bodies.reduce((count, { surface }) => count + (surfaces[surface].mesh?.elements ?? 0), 0);
