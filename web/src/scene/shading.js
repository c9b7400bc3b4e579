// Triangles with normals that are smooth on curved faces and sharp across edges.

import { cross } from './vectors.js';

/** @import { Surface } from '../types.js' */

const CREASE_COSINE = Math.cos((48 * Math.PI) / 180);

/** @param {Surface} surface */
function faceNormals({ vertices, elements }) {
  const normals = new Float32Array(elements.length);
  for (let first = 0; first < elements.length; first += 3) {
    const [u, v] = [1, 2].map((corner) =>
      [0, 1, 2].map(
        (axis) =>
          vertices[3 * elements[first + corner] + axis] - vertices[3 * elements[first] + axis],
      ),
    );
    const normal = cross(u, v);
    const length = Math.hypot(...normal) || 1;
    normals.set(
      normal.map((entry) => entry / length),
      first,
    );
  }
  return normals;
}

/**
 * @param {Surface} surface
 * @returns {{position: Float32Array, normal: Float32Array}} three numbers for each corner
 */
export function shadedCorners(surface) {
  const { vertices, elements } = surface;
  const faces = faceNormals(surface);
  /** @type {number[][]} */
  const facesAround = Array.from({ length: vertices.length / 3 }, () => []);
  elements.forEach((vertex, corner) => facesAround[vertex].push(corner - (corner % 3)));
  const position = new Float32Array(3 * elements.length);
  const normal = new Float32Array(3 * elements.length);
  elements.forEach((vertex, corner) => {
    const own = corner - (corner % 3);
    for (let axis = 0; axis < 3; axis++) position[3 * corner + axis] = vertices[3 * vertex + axis];
    for (const other of facesAround[vertex]) {
      const cosine =
        faces[own] * faces[other] +
        faces[own + 1] * faces[other + 1] +
        faces[own + 2] * faces[other + 2];
      if (cosine < CREASE_COSINE) continue;
      for (let axis = 0; axis < 3; axis++) normal[3 * corner + axis] += faces[other + axis];
    }
  });
  return { position, normal };
}
