// The built-in shapes, with the values that a new one starts from.

/** @import { Spec } from '../types.js' */

/**
 * @typedef {object} Shape
 * @property {string} label
 * @property {number[]} dimensions
 * @property {Spec} fields
 * @property {string} [note]
 * @property {string} [counterpart] what it becomes in the other dimension
 */

/** @type {Record<string, Shape>} */
export const SHAPES = {
  sphere: { label: 'Sphere', dimensions: [3], fields: { radius: 1 } },
  ellipsoid: {
    label: 'Ellipsoid',
    dimensions: [3],
    fields: { semi_axes: [0.5, 1, 0.5] },
    counterpart: 'ellipse',
  },
  box: { label: 'Box', dimensions: [3], fields: { size: [1, 1, 1] }, counterpart: 'polygon' },
  cylinder: {
    label: 'Cylinder',
    dimensions: [3],
    fields: { radius: 0.5, height: 2 },
    note: 'Its axis is z.',
  },
  torus: {
    label: 'Torus',
    dimensions: [3],
    fields: { major_radius: 1, minor_radius: 0.3 },
    note: 'Its axis is z.',
  },
  prism: {
    label: 'Prism',
    dimensions: [3],
    fields: {
      height: 0.2,
      outline: [
        [-0.5, -0.5],
        [1, -0.5],
        [-0.5, 1],
      ],
      holes: [],
    },
    note: 'Its axis is z. A height of 0 makes it a sheet.',
    counterpart: 'polygon',
  },
  revolution: {
    label: 'Body of revolution',
    dimensions: [3],
    fields: {
      profile: [
        [0, -0.5],
        [0.5, 0, 90],
        [0.5, 1],
        [0, 1],
      ],
    },
    note:
      'The profile turns about z. A third number makes the piece that ends there an arc of so ' +
      'many degrees, anticlockwise.',
  },
  menger: {
    label: 'Menger sponge',
    dimensions: [3],
    fields: { size: 1, level: 1 },
    note: 'Levels 0 to 3.',
  },
  ice_crystal: {
    label: 'Ice crystal',
    dimensions: [3],
    fields: { branches: 2, size: 1 },
    note: 'Two to six branches; the size runs from the centre to a tip.',
  },
  rectangle: {
    label: 'Rectangular sheet',
    dimensions: [3],
    fields: { size: [2, 2] },
    note: 'It lies in z = 0 and has no thickness.',
  },
  disk: {
    label: 'Disk',
    dimensions: [3],
    fields: { radius: 1 },
    note: 'It lies in z = 0 and has no thickness.',
  },
  plane: {
    label: 'Infinite plane',
    dimensions: [3],
    fields: {},
    note: 'Its surface is z = 0, and the other bodies lie above it.',
  },
  mesh: { label: 'Mesh file', dimensions: [3], fields: {} },
  circle: { label: 'Circle', dimensions: [2], fields: { radius: 1 } },
  ellipse: {
    label: 'Ellipse',
    dimensions: [2],
    fields: { semi_axes: [0.5, 1] },
    counterpart: 'ellipsoid',
  },
  polygon: {
    label: 'Polygon',
    dimensions: [2],
    fields: {
      vertices: [
        [-0.5, -0.5],
        [0.5, -0.5],
        [0.5, 0.5],
        [-0.5, 0.5],
      ],
    },
    counterpart: 'box',
  },
};
