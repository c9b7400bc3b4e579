// A scene on a canvas. Two dimensions need no WebGL.

import { placedVertex } from './camera.js';
import { bodyColour } from './colours.js';
import { drawSolids } from './solids.js';

/** @import { Body, Geometry, Surface } from '../types.js' */
/** @import { Projection } from './camera.js' */

/** @type {(body: Body, surface: Surface) => number[][]} */
function outlineCorners(body, { vertices, elements }) {
  const following = new Map();
  for (let index = 0; index < elements.length; index += 2)
    following.set(elements[index], elements[index + 1]);
  const corners = [];
  for (let vertex = elements[0]; corners.length < following.size; vertex = following.get(vertex)) {
    corners.push(placedVertex(body, vertices, vertex));
  }
  return corners;
}

/**
 * @type {(context: CanvasRenderingContext2D, geometry: Geometry, projection: Projection) =>
 *   boolean}
 */
function drawOutlines(context, { bodies, surfaces }, projection) {
  const { centre, scale, width, height } = projection;
  /** @type {(point: number[]) => [number, number]} */
  const pixel = ([x, y]) => [
    width / 2 + scale * (x - centre[0]),
    height / 2 - scale * (y - centre[1]),
  ];
  context.lineWidth = 2;
  context.lineJoin = 'round';
  bodies.forEach((body, index) => {
    context.beginPath();
    for (const corner of outlineCorners(body, surfaces[body.surface]))
      context.lineTo(...pixel(corner));
    context.closePath();
    context.strokeStyle = bodyColour(body, index);
    context.fillStyle = `${bodyColour(body, index)}66`;
    context.fill();
    context.stroke();
    const { points = [], divisions = 1 } = surfaces[body.surface].mesh ?? {};
    context.fillStyle = getComputedStyle(context.canvas).color;
    for (let index = 0; index < points.length / 3; index += divisions + 1) {
      const [left, top] = pixel(placedVertex(body, points, index));
      context.fillRect(left - 2, top - 2, 4, 4);
    }
  });
  return true;
}

/** @type {(canvas: HTMLCanvasElement, width: number, height: number) => CanvasRenderingContext2D} */
export function freshContext(canvas, width, height) {
  canvas.width = Math.round(width * devicePixelRatio);
  canvas.height = Math.round(height * devicePixelRatio);
  const context = /** @type {CanvasRenderingContext2D} */ (canvas.getContext('2d'));
  context.scale(devicePixelRatio, devicePixelRatio);
  return context;
}

/**
 * @param {HTMLCanvasElement} canvas
 * @param {Geometry} geometry
 * @param {Projection} projection
 * @returns {boolean} false if it needs WebGL and there is none
 */
export function paintScene(canvas, geometry, projection) {
  const context = freshContext(canvas, projection.width, projection.height);
  return (geometry.dimension === 2 ? drawOutlines : drawSolids)(context, geometry, projection);
}
