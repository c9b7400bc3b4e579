// Bodies in three dimensions, drawn with WebGL. Browsers allow few contexts, so one serves the
// whole page and its picture is copied to wherever it is shown.

import { Color, Geometry as Buffers, Mesh, Program, Renderer } from 'ogl';
import { footOnPlane } from './camera.js';
import { bodyColour } from './colours.js';
import { shadedCorners } from './shading.js';
import { dot, minus } from './vectors.js';

/** @import { Body, Geometry, Surface } from '../types.js' */
/** @import { Projection } from './camera.js' */

// The lines of a mesh are inked, and come a little forward so that their surface does not hide them.
const VERTEX_SHADER = `
  attribute vec3 position, normal;
  uniform mat3 turn;
  uniform vec3 offset, toClip;
  uniform float size;
  uniform mediump float inked;
  varying vec3 facing;
  varying vec2 onPlane;
  void main() {
    facing = turn * normal;
    onPlane = position.xy;
    gl_Position = vec4((turn * position * size + offset) * toClip, 1.0);
    gl_Position.z -= 0.003 * inked;
  }`;

// Both sides are lit, since sheets have no inside. The infinite plane fades into the distance.
const FRAGMENT_SHADER = `
  precision highp float;
  uniform vec3 colour;
  uniform float fades;
  uniform mediump float inked;
  varying vec3 facing;
  varying vec2 onPlane;
  void main() {
    vec3 n = normalize(facing) * (gl_FrontFacing ? 1.0 : -1.0);
    float key = max(dot(n, normalize(vec3(-0.45, 0.7, 0.6))), 0.0);
    float gloss = pow(max(dot(n, normalize(vec3(-0.25, 0.39, 0.89))), 0.0), 36.0);
    vec3 lit = colour * (0.42 + 0.5 * key + 0.16 * abs(n.z)) + 0.16 * gloss;
    vec2 cell = abs(fract(onPlane * 8.0) - 0.5);
    float ruled = 0.42 + 0.3 * smoothstep(0.45, 0.5, max(cell.x, cell.y));
    float alpha = mix(1.0, ruled * (1.0 - smoothstep(0.45, 1.0, length(onPlane))), fades);
    gl_FragColor = inked > 0.5 ? vec4(0.2 * colour, 1.0) : vec4(lit * alpha, alpha);
  }`;

/** @type {Surface} */
const PLANE_PATCH = {
  vertices: [-1, -1, 0, 1, -1, 0, 1, 1, 0, -1, 1, 0],
  elements: [0, 1, 2, 0, 2, 3],
};
const PLANE_REACH = 1.5;

/** @typedef {{renderer: Renderer, program: Program, meshes: Map<Surface, Mesh[]>}} Stage */
/** @type {Stage | null | undefined} null where there is no WebGL */
let stage;

/** @returns {Stage | null} */
function createStage() {
  const canvas = document.createElement('canvas');
  const options = { alpha: true, antialias: true, premultipliedAlpha: true };
  if (!(canvas.getContext('webgl2', options) ?? canvas.getContext('webgl', options))) return null;
  const renderer = new Renderer({ canvas, autoClear: false, ...options });
  const names = ['turn', 'offset', 'toClip', 'size', 'colour', 'fades', 'inked'];
  const uniforms = Object.fromEntries(names.map((name) => [name, { value: null }]));
  const shaders = { vertex: VERTEX_SHADER, fragment: FRAGMENT_SHADER };
  const program = new Program(renderer.gl, {
    ...shaders,
    uniforms,
    transparent: true,
    cullFace: false,
  });
  return { renderer, program, meshes: new Map() };
}

/**
 * Keeps these surfaces, and no others, in the graphics memory.
 * @param {Stage} stage
 * @param {Surface[]} surfaces
 */
function loadSurfaces({ renderer: { gl }, program, meshes }, surfaces) {
  for (const [surface, parts] of meshes) {
    if (surfaces.includes(surface)) continue;
    for (const { geometry } of parts) geometry.remove();
    meshes.delete(surface);
  }
  /** @type {(corners: {position: Float32Array, normal: Float32Array}, mode: number) => Mesh} */
  const part = ({ position, normal }, mode) => {
    const attributes = { position: { size: 3, data: position }, normal: { size: 3, data: normal } };
    return new Mesh(gl, { geometry: new Buffers(gl, attributes), program, mode });
  };
  for (const surface of surfaces.filter((wanted) => !meshes.has(wanted))) {
    const { vertices, edges } = surface;
    const ends = new Float32Array(
      (edges ?? []).flatMap((index) => vertices.slice(3 * index, 3 * index + 3)),
    );
    const faces = part(shadedCorners(surface), gl.TRIANGLES);
    meshes.set(
      surface,
      edges ? [faces, part({ position: ends, normal: ends }, gl.LINES)] : [faces],
    );
  }
}

/**
 * @param {Body} body
 * @param {number} index
 * @param {Projection} projection
 */
function bodyUniforms(body, index, { basis, centre, radius, scale, width, height }) {
  const plane = body.type === 'plane';
  const origin = minus(plane ? footOnPlane(body, centre) : body.position, centre);
  return {
    turn: [0, 1, 2].flatMap((column) =>
      basis.map((axis) =>
        dot(
          axis,
          body.rotation.map((row) => row[column]),
        ),
      ),
    ),
    offset: basis.map((axis) => dot(axis, origin)),
    toClip: [(2 * scale) / width, (2 * scale) / height, -1 / (2 * PLANE_REACH * radius)],
    size: plane ? PLANE_REACH * radius : 1,
    colour: new Color(bodyColour(body, index)),
    fades: Number(plane),
  };
}

/**
 * @param {CanvasRenderingContext2D} context
 * @param {Geometry} geometry
 * @param {Projection} projection
 * @returns {boolean} false without WebGL
 */
export function drawSolids(context, { bodies, surfaces }, projection) {
  if (stage === undefined || stage?.renderer.gl.isContextLost()) stage = createStage();
  if (!stage) return false;
  const { renderer, program, meshes } = stage;
  loadSurfaces(stage, [PLANE_PATCH, ...surfaces]);
  renderer.setSize(context.canvas.width, context.canvas.height);
  renderer.gl.clear(renderer.gl.COLOR_BUFFER_BIT | renderer.gl.DEPTH_BUFFER_BIT);
  const planeLast = [...bodies.entries()].sort(
    ([, a], [, b]) =>
      Number(a.type === 'plane') - Number(b.type === 'plane') ||
      dot(minus(a.position, b.position), projection.basis[2]),
  );
  for (const [index, body] of planeLast) {
    for (const [name, value] of Object.entries(bodyUniforms(body, index, projection)))
      program.uniforms[name].value = value;
    meshes
      .get(body.type === 'plane' ? PLANE_PATCH : surfaces[body.surface])
      ?.forEach((scene, inked) => {
        program.uniforms.inked.value = inked;
        renderer.render({ scene });
      });
  }
  context.drawImage(renderer.gl.canvas, 0, 0, projection.width, projection.height);
  return true;
}
