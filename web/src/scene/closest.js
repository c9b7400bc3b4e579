// Where a scene's gap is: the closest points of its closest bodies, well enough for a picture.

import { footOnPlane, placedVertex } from './camera.js';
import { along, cross, distance, dot, minus } from './vectors.js';

/** @import { Body, Geometry, Spec, Surface } from '../types.js' */

/**
 * A body in its place. Spheres and planes are exact, since facets would swamp a narrow gap.
 * @typedef {object} Solid
 * @property {number[]} centre of a ball that holds it
 * @property {number} radius of that ball; Infinity for a plane
 * @property {number[][]} vertices
 * @property {(point: number[]) => number[]} nearest its point that is closest to this one
 */

/** @typedef {{ends: number[][], length: number, pair: Solid[]}} Gap */

const MOST_PAIRS = 12;
const PROJECTIONS = 6;
const SAMPLES = 300;

/** @type {(point: number[], a: number[], b: number[]) => number[]} */
function nearestOnSegment(point, a, b) {
  const edge = minus(b, a);
  const share = dot(minus(point, a), edge) / dot(edge, edge) || 0;
  return along(a, edge, Math.min(1, Math.max(0, share)));
}

/** @type {(point: number[], candidates: number[][]) => number[]} */
const nearestOf = (point, candidates) =>
  candidates.reduce((best, next) => (distance(point, next) < distance(point, best) ? next : best));

/** @type {(point: number[], corners: number[][]) => number[]} */
function nearestOnElement(point, corners) {
  if (corners.length === 2) return nearestOnSegment(point, corners[0], corners[1]);
  const edges = corners.map((corner, index) => [corner, corners[(index + 1) % 3]]);
  const normal = cross(minus(corners[1], corners[0]), minus(corners[2], corners[0]));
  if (edges.every(([a, b]) => dot(cross(minus(b, a), minus(point, a)), normal) > 0))
    return along(point, normal, dot(minus(corners[0], point), normal) / dot(normal, normal));
  return nearestOf(
    point,
    edges.map(([a, b]) => nearestOnSegment(point, a, b)),
  );
}

/** @type {(body: Body, surface: Surface, corners: number) => Solid} */
function facetedSolid(body, { vertices: own, elements }, corners) {
  const vertices = Array.from({ length: own.length / 3 }, (_, index) =>
    placedVertex(body, own, index),
  );
  const centre = vertices.reduce(
    (sum, vertex) => along(sum, vertex, 1 / vertices.length),
    [0, 0, 0],
  );
  const radius = vertices.reduce((most, vertex) => Math.max(most, distance(vertex, centre)), 0);
  const facets = Array.from({ length: elements.length / corners }, (_, element) => {
    const points = elements
      .slice(corners * element, corners * (element + 1))
      .map((index) => vertices[index]);
    return { points, reach: Math.max(...points.map((point) => distance(point, points[0]))) };
  });
  /** @param {number[]} point */
  const nearest = (point) => {
    let best = nearestOf(point, vertices);
    for (const { points, reach } of facets)
      if (distance(point, points[0]) - reach < distance(point, best))
        best = nearestOf(point, [best, nearestOnElement(point, points)]);
    return best;
  };
  return { centre, radius, vertices, nearest };
}

/** @type {(geometry: Geometry, spec: Spec) => Solid[]} */
export function solidsOf({ bodies, surfaces, dimension }, spec) {
  return bodies.map((body, index) => {
    const { position: centre, type } = body;
    if (type === 'plane')
      return {
        centre,
        radius: Infinity,
        vertices: [],
        nearest: (point) => footOnPlane(body, point),
      };
    if (type !== 'sphere' && type !== 'circle')
      return facetedSolid(body, surfaces[body.surface], dimension);
    const { radius } = spec.bodies[index].shape;
    /** @param {number[]} point */
    const nearest = (point) =>
      distance(point, centre)
        ? along(centre, minus(point, centre), radius / distance(point, centre))
        : along(centre, [1, 0, 0], radius);
    return { centre, radius, vertices: [], nearest };
  });
}

/**
 * Alternating projections, which end at a local minimum of the distance.
 * @type {(pair: Solid[], start: number[]) => Gap}
 */
function descend(pair, start) {
  let ends = [start, start];
  for (let step = 0; step < PROJECTIONS; step++) {
    const far = pair[1].nearest(ends[0]);
    ends = [pair[0].nearest(far), far];
  }
  return { ends, length: distance(ends[0], ends[1]), pair };
}

/** @param {Solid} solid */
const sampleOf = ({ vertices }) =>
  vertices.filter((_, index) => index % Math.ceil(vertices.length / SAMPLES) === 0);

/**
 * From the centre, which finds the middle of facing flats, and from the most promising vertex.
 * @type {(pair: Solid[]) => Gap[]}
 */
function gapsOf(unordered) {
  const pair = [...unordered].sort(
    (a, b) => b.vertices.length - a.vertices.length || a.radius - b.radius || 0,
  );
  const [first, second] = pair;
  const targets = sampleOf(second);
  const starts = sampleOf(first).map((vertex) => ({
    vertex,
    length: distance(vertex, targets.length ? nearestOf(vertex, targets) : second.nearest(vertex)),
  }));
  const best = starts.sort((a, b) => a.length - b.length).slice(0, 1);
  return [first.centre, ...best.map(({ vertex }) => vertex)].map((start) => descend(pair, start));
}

/** @type {(pair: Solid[]) => number} at most the distance of the two */
function clearance([a, b]) {
  const [ball, other] = a.radius < b.radius ? [a, b] : [b, a];
  return other.radius === Infinity
    ? distance(ball.centre, other.nearest(ball.centre)) - ball.radius
    : distance(a.centre, b.centre) - a.radius - b.radius;
}

/** @type {(solids: Solid[]) => Gap} */
export function narrowestGap(solids) {
  return solids
    .flatMap((a, index) =>
      solids.slice(index + 1).map((b) => ({ pair: [a, b], least: clearance([a, b]) })),
    )
    .sort((a, b) => a.least - b.least)
    .slice(0, MOST_PAIRS)
    .flatMap(({ pair }) => gapsOf(pair))
    .reduce((best, gap) => (gap.length < 0.999 * best.length ? gap : best));
}
