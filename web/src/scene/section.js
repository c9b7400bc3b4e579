// The side view: a cut through the narrowest gap, magnified until the gap can be seen.

import { formatLength } from '../physics/units.js';
import { narrowestGap, solidsOf } from './closest.js';
import { bodyColour } from './colours.js';
import { freshContext } from './paint.js';
import { along, cross, dot, minus, normalized } from './vectors.js';

/** @import { Body, Geometry, Spec } from '../types.js' */
/** @import { Solid } from './closest.js' */

/**
 * @typedef {object} Section
 * @property {number[][]} basis right, up and toward the viewer
 * @property {number[]} centre of the gap
 * @property {boolean} upright whether the gap runs up the picture, and not across it
 * @property {number} span the length that the picture covers along the gap
 * @property {number[][]} ends of the gap
 * @property {Solid[]} solids
 */

/** @typedef {{points: number[][], closed: boolean}} Contour */

const GAPS_IN_VIEW = 5;
const LABEL_PIXELS = 76;

/**
 * The cut holds the gap's line and, unless the two nearly coincide, the vertical.
 * @type {(line: number[]) => number[][]} right and up
 */
function axesOfCut(line) {
  const [x, y, z] = line;
  if (Math.hypot(x, y) < 0.1)
    return [normalized(along([1, 0, 0], line, -x)), line.map((entry) => Math.sign(z) * entry)];
  const sign = Math.sign(Math.abs(x) > Math.abs(y) ? x : y);
  return [normalized([sign * x, sign * y, 0]), [0, 0, 1]];
}

/** @type {(geometry: Geometry, spec: Spec) => Section} */
export function sectionOf(geometry, spec) {
  const solids = solidsOf(geometry, spec);
  const { ends, length, pair } = narrowestGap(solids);
  const line = normalized(minus(ends[1], ends[0]));
  const upright = Math.abs(line[geometry.dimension - 1]) > Math.SQRT1_2;
  const [right, up] =
    geometry.dimension === 2
      ? [
          [1, 0, 0],
          [0, 1, 0],
        ]
      : axesOfCut(line);
  const largest = Math.max(...pair.map(({ radius }) => (radius < Infinity ? radius : length / 4)));
  return {
    basis: [right, up, cross(right, up)],
    centre: along(ends[0], line, length / 2),
    upright,
    span: Math.min(GAPS_IN_VIEW * length, length + 4.4 * largest),
    ends,
    solids,
  };
}

/**
 * Joins the links that share a key. Open chains are walked from an end, so they come out whole.
 * @type {(links: string[][], places: Map<string, number[]>) => Contour[]}
 */
function chain(links, places) {
  /** @type {Map<string, string[]>} */
  const neighbours = new Map([...places.keys()].map((key) => [key, []]));
  for (const [a, b] of links) {
    neighbours.get(a)?.push(b);
    neighbours.get(b)?.push(a);
  }
  const starts = [...neighbours].sort((a, b) => a[1].length - b[1].length);
  return starts.flatMap(([start, { length }]) => {
    const points = [];
    for (let /** @type {string | undefined} */ key = start; key && places.has(key);) {
      points.push(places.get(key) ?? []);
      places.delete(key);
      key = neighbours.get(key)?.find((next) => places.has(next));
    }
    return points.length ? [{ points, closed: length > 1 }] : [];
  });
}

/**
 * @param {number[][]} vertices in the section's frame
 * @param {number[]} elements
 * @param {number} corners of each
 */
function contours(vertices, elements, corners) {
  /** @type {Map<string, number[]>} */
  const places = new Map();
  /** @type {(a: number, b: number) => string} where an edge meets the cut; a vertex if a = b */
  const crossing = (a, b) => {
    const [p, q, key] = [vertices[a], vertices[b], `${Math.min(a, b)} ${Math.max(a, b)}`];
    places.set(key, along(p, minus(q, p), p[2] / (p[2] - q[2] || Infinity)));
    return key;
  };
  const links = [];
  for (let first = 0; first < elements.length; first += corners) {
    const own = elements.slice(first, first + corners);
    const link = own.flatMap((a, index) => {
      const b = own[(index + 1) % corners];
      if (corners === 2) return crossing(a, a);
      return vertices[a][2] > 0 === vertices[b][2] > 0 ? [] : crossing(a, b);
    });
    if (link.length) links.push(link);
  }
  return chain(links, places);
}

/**
 * The half space on the far side from the gap, with its layers.
 * @param {CanvasRenderingContext2D} context
 * @param {Body} plane
 * @param {number[]} depths of its interfaces, in pixels
 * @param {Section} section
 * @param {number} scale
 */
function drawPlane(context, plane, depths, { basis, centre }, scale) {
  const normal = plane.rotation.map((row) => row[2]);
  const height = dot(minus(centre, plane.position), normal);
  const [x, y] = basis.map((axis) => Math.sign(height) * dot(axis, normal));
  const [slope, reach] = [Math.hypot(x, y), context.canvas.width + context.canvas.height];
  context.save();
  context.rotate(Math.atan2(x, y));
  for (const depth of depths) {
    const top = (scale * Math.abs(height) + depth) / slope;
    context.fillRect(-reach, top, 2 * reach, reach);
    context.strokeRect(-reach, top, 2 * reach, reach);
  }
  context.restore();
}

/** @type {(context: CanvasRenderingContext2D, outlines: Contour[]) => void} */
function drawContours(context, outlines) {
  const [inside, all] = [new Path2D(), new Path2D()];
  for (const { points, closed } of outlines) {
    const path = new Path2D();
    for (const [x, y] of points) path.lineTo(x, y);
    if (closed) path.closePath();
    if (closed) inside.addPath(path);
    all.addPath(path);
  }
  context.fill(inside, 'evenodd');
  context.stroke(all);
}

/** @type {(context: CanvasRenderingContext2D, ends: number[][], label: string, upright: boolean) => void} */
function markGap(context, [from, to], label, upright) {
  const { color, fontFamily } = getComputedStyle(context.canvas);
  Object.assign(context, { strokeStyle: color, fillStyle: color, lineWidth: 1 });
  Object.assign(context, { font: `12px ${fontFamily}`, textBaseline: 'middle' });
  context.beginPath();
  for (const [tip, tail] of [
    [from, to],
    [to, from],
  ]) {
    const angle = Math.atan2(tail[1] - tip[1], tail[0] - tip[0]);
    for (const [turn, length] of [
      [-0.45, 6],
      [0.45, 6],
      [0, Math.hypot(...minus(tail, tip))],
    ]) {
      context.moveTo(tip[0], tip[1]);
      context.lineTo(
        tip[0] + length * Math.cos(angle + turn),
        tip[1] + length * Math.sin(angle + turn),
      );
    }
  }
  context.stroke();
  context.textAlign = upright ? 'left' : 'center';
  context.fillText(label, upright ? 10 : 0, upright ? 0 : -12);
}

/**
 * @param {HTMLCanvasElement} canvas
 * @param {{geometry: Geometry, spec: Spec, section: Section}} scene
 * @param {{width: number, height: number, zoom: number}} view
 * @returns {{basis: number[][], scale: number}}
 */
export function paintSection(canvas, { geometry, spec, section }, { width, height, zoom }) {
  const { basis, centre, upright, span, ends, solids } = section;
  const scale = (zoom * (upright ? height : width)) / span;
  /** @type {(point: number[]) => number[]} in pixels, with y downward */
  const placed = (point) =>
    basis.map((axis, index) => (index === 1 ? -scale : scale) * dot(axis, minus(point, centre)));
  const context = freshContext(canvas, width, height);
  // In a small picture the gap's label needs more than half the width.
  context.translate(upright ? Math.min(width / 2, width - LABEL_PIXELS) : width / 2, height / 2);
  Object.assign(context, { lineWidth: 1.5, lineJoin: 'round' });
  geometry.bodies.forEach((body, index) => {
    const [solid, colour] = [solids[index], bodyColour(body, index)];
    Object.assign(context, { strokeStyle: colour, fillStyle: `${colour}66` });
    if (solid.vertices.length) {
      const { elements } = geometry.surfaces[body.surface];
      drawContours(context, contours(solid.vertices.map(placed), elements, geometry.dimension));
    } else if (body.type === 'plane') {
      const depths = [0];
      for (const { thickness } of spec.bodies[index].layers ?? [])
        depths.push(depths[depths.length - 1] + scale * thickness);
      drawPlane(context, body, depths, section, scale);
    } else {
      const [x, y, z] = placed(solid.centre);
      context.beginPath();
      context.arc(
        x,
        y,
        Math.sqrt(Math.max(0, (scale * solid.radius) ** 2 - z * z)),
        0,
        2 * Math.PI,
      );
      context.fill();
      context.stroke();
    }
  });
  markGap(context, ends.map(placed), formatLength(spec, geometry.gap), upright);
  return { basis, scale };
}
