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
  context.lineWidth = 2;
  context.lineJoin = 'round';
  bodies.forEach((body, index) => {
    context.beginPath();
    for (const [x, y] of outlineCorners(body, surfaces[body.surface]))
      context.lineTo(width / 2 + scale * (x - centre[0]), height / 2 - scale * (y - centre[1]));
    context.closePath();
    context.strokeStyle = bodyColour(body, index);
    context.fillStyle = `${bodyColour(body, index)}66`;
    context.fill();
    context.stroke();
  });
  return true;
}

/**
 * @param {HTMLCanvasElement} canvas
 * @param {Geometry} geometry
 * @param {Projection} projection
 * @returns {boolean} false if it needs WebGL and there is none
 */
export function paintScene(canvas, geometry, projection) {
  canvas.width = Math.round(projection.width * devicePixelRatio);
  canvas.height = Math.round(projection.height * devicePixelRatio);
  const context = /** @type {CanvasRenderingContext2D} */ (canvas.getContext('2d'));
  context.scale(devicePixelRatio, devicePixelRatio);
  return (geometry.dimension === 2 ? drawOutlines : drawSolids)(context, geometry, projection);
}
