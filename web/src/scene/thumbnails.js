// Small pictures of scenes, drawn as they come into sight.

import { ApiError, orRefusal, previewJob } from '../service/api.js';
import { div, fill, html } from '../ui/dom.js';
import { firstCamera, project, sceneBounds } from './camera.js';
import { paintScene } from './paint.js';

/** @import { Spec } from '../types.js' */
/** @typedef {{key: string, job: Spec, point?: number, bodies?: number}} Subject its first bodies */

const [WIDTH, HEIGHT] = [260, 140];

/** @type {Map<string, HTMLCanvasElement>} kept between visits */
const pictures = new Map();

/** @type {(subject: Subject, signal: AbortSignal) => Promise<HTMLCanvasElement | null>} */
async function draw({ job, point = 0, bodies }, signal) {
  const whole = await orRefusal(previewJob(JSON.stringify(job), { point }, signal));
  if (whole instanceof ApiError) return null;
  const geometry = { ...whole, bodies: whole.bodies.slice(0, bodies) };
  const [canvas, camera] = [html('canvas'), firstCamera(geometry)];
  const projection = project(sceneBounds(geometry), camera, camera, WIDTH, HEIGHT);
  return paintScene(canvas, geometry, projection) ? canvas : null;
}

/**
 * @param {Subject} subject
 * @param {import('../ui/sight.js').OnSight} onSight
 * @param {AbortSignal} signal
 */
export function thumbnail(subject, onSight, signal) {
  const frame = div('thumbnail', pictures.get(subject.key));
  if (pictures.has(subject.key)) return frame;
  onSight(frame, async () => {
    const picture = await draw(subject, signal);
    if (!picture) return frame.remove();
    pictures.set(subject.key, picture);
    fill(frame, picture);
  });
  return frame;
}
