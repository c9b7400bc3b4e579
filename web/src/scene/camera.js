// Where a scene is, and how it is looked at. The projection is parallel, so lengths can be read
// off the picture, and z points up.

import { dot, minus } from './vectors.js';

/** @import { Body, Geometry } from '../types.js' */
/** @typedef {{low: number[], high: number[]}} Bounds */
/** @typedef {{azimuth: number, elevation: number, zoom: number}} Camera */

/**
 * @typedef {object} Projection
 * @property {number[][]} basis right, up and toward the viewer
 * @property {number[]} centre
 * @property {number} radius of a ball about the centre that holds the scene
 * @property {number} scale pixels for each length unit
 * @property {number} width
 * @property {number} height
 */

const AXES = [0, 1, 2];

/** @type {(body: Body, vertices: number[], index: number) => number[]} */
export function placedVertex({ rotation, position }, vertices, index) {
  const vertex = vertices.slice(3 * index, 3 * index + 3);
  return AXES.map((axis) => dot(rotation[axis], vertex) + position[axis]);
}

/** @type {(bounds: Bounds) => number[]} */
const centreOf = ({ low, high }) => AXES.map((axis) => (low[axis] + high[axis]) / 2);

/** @type {(plane: Body, point: number[]) => number[]} */
export function footOnPlane(plane, point) {
  const normal = plane.rotation.map((row) => row[2]);
  const height = dot(minus(point, plane.position), normal);
  return minus(
    point,
    normal.map((entry) => entry * height),
  );
}

/**
 * @param {Geometry} geometry
 * @param {Bounds} [earlier] is kept inside, so that the view holds still along a sweep
 * @returns {Bounds}
 */
export function sceneBounds({ bodies, surfaces, gap }, earlier) {
  const bounds = { low: [Infinity, Infinity, Infinity], high: [-Infinity, -Infinity, -Infinity] };
  /** @param {number[]} point */
  const include = (point) => {
    for (const axis of AXES) {
      bounds.low[axis] = Math.min(bounds.low[axis], point[axis]);
      bounds.high[axis] = Math.max(bounds.high[axis], point[axis]);
    }
  };
  for (const body of bodies.filter(({ type }) => type !== 'plane')) {
    const { vertices } = surfaces[body.surface];
    for (let index = 0; index < vertices.length / 3; index++)
      include(placedVertex(body, vertices, index));
  }
  const [plane, lid] = bodies.filter(({ type }) => type === 'plane');
  for (const side of lid ? [-gap, gap] : [])
    include(
      footOnPlane(
        lid,
        lid.position.map((entry) => entry + side),
      ),
    );
  if (plane) [bounds.low, bounds.high].map((corner) => footOnPlane(plane, corner)).forEach(include);
  if (earlier) [earlier.low, earlier.high].forEach(include);
  return bounds;
}

/**
 * Looks at the scene's longer side, which mostly holds the gap.
 * @type {(geometry: Geometry) => Camera}
 */
export function firstCamera(geometry) {
  if (geometry.dimension === 2) return { azimuth: 0, elevation: Math.PI / 2, zoom: 1 };
  if (geometry.bodies.every(({ type }) => type === 'plane'))
    return { azimuth: 0.4, elevation: 0.14, zoom: 0.8 };
  const { low, high } = sceneBounds(geometry);
  const [x, y] = minus(high, low);
  return { azimuth: y > 1.2 * x ? 1.9 : 0.4, elevation: 0.33, zoom: 1 };
}

/** @type {(camera: Camera) => number[][]} */
function basisOf({ azimuth, elevation }) {
  const [c, s, level, rise] = [
    Math.cos(azimuth),
    Math.sin(azimuth),
    Math.cos(elevation),
    Math.sin(elevation),
  ];
  return [
    [c, s, 0],
    [-s * rise, c * rise, level],
    [s * level, -c * level, rise],
  ];
}

/**
 * @param {Bounds} bounds
 * @param {Camera} camera
 * @param {Camera} home at which the bounds fill the picture; turning away does not rescale it
 * @param {number} width
 * @param {number} height
 * @returns {Projection}
 */
export function project(bounds, camera, home, width, height) {
  const size = minus(bounds.high, bounds.low);
  const [across, up] = basisOf(home).map((axis) => dot(axis.map(Math.abs), size));
  const scale = 0.86 * camera.zoom * Math.min(width / across, height / up);
  return {
    basis: basisOf(camera),
    centre: centreOf(bounds),
    radius: Math.hypot(...size) / 2,
    scale,
    width,
    height,
  };
}
