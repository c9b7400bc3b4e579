// The public API. Addresses are relative, so the page works below any prefix of a proxy.
// Every request here is safe to repeat, and is repeated after an outage or with a new token.

import { isReachable, untilReachable } from './connection.js';
import { currentToken, replaceToken } from './token.js';

/** @import { Estimate, Geometry, Job, JobPage, Problem, Spec } from '../types.js' */
/** @import { MaterialReport, MeshReport } from '../types.js' */

/** @typedef {{point: number, level?: number | 'predicted'}} View with a level, it has the meshes */

/**
 * @typedef {object} Call
 * @property {string} [method]
 * @property {string | Blob} [body]
 * @property {Record<string, string>} [headers]
 * @property {AbortSignal} [signal]
 */

export class ApiError extends Error {
  /** @param {Problem} problem */
  constructor(problem) {
    super(problem.detail || problem.title);
    this.status = problem.status;
    this.pointer = problem.pointer;
  }
}

/**
 * For callers that show a refusal in place.
 * @template T
 * @param {Promise<T>} reply
 * @returns {Promise<T | ApiError>}
 */
export function orRefusal(reply) {
  return reply.catch((error) => (error instanceof ApiError ? error : Promise.reject(error)));
}

/**
 * @param {string} path
 * @param {Call} call
 * @param {string} token
 * @returns {Promise<{status: number, content: Blob} | null>} null if no reply came from the service
 */
async function attempt(path, call, token) {
  const headers = { ...call.headers, ...(token && { Authorization: `Bearer ${token}` }) };
  try {
    const response = await fetch(path, { ...call, headers });
    const fromProxy =
      response.status >= 502 && !response.headers.get('Content-Type')?.includes('json');
    return fromProxy ? null : { status: response.status, content: await response.blob() };
  } catch {
    call.signal?.throwIfAborted();
    return null;
  }
}

/** @param {{status: number, content: Blob}} reply */
async function refusal({ status, content }) {
  try {
    return new ApiError({ ...JSON.parse(await content.text()), status });
  } catch {
    return new ApiError({
      status,
      title: '',
      detail: `The service answered with status ${status}.`,
    });
  }
}

/**
 * @param {string} path
 * @param {Call} call
 */
async function request(path, call) {
  let dropped = false;
  for (;;) {
    const token = currentToken();
    const reply = await attempt(path, call, token);
    if (reply) {
      if (reply.status < 300) return reply.content;
      if (reply.status !== 401 || !(await replaceToken(token))) throw await refusal(reply);
    } else if (!(await isReachable())) {
      await untilReachable(call.signal);
    } else if (dropped) {
      throw new ApiError({
        status: 0,
        title: '',
        detail: 'The service dropped the request. It may be too large.',
      });
    } else {
      dropped = true;
    }
  }
}

/**
 * @param {string} path
 * @param {Call} call
 */
async function requestJson(path, call) {
  const text = await (await request(path, call)).text();
  call.signal?.throwIfAborted();
  return JSON.parse(text);
}

/**
 * @param {string} path
 * @param {string} body a job
 * @param {AbortSignal} signal
 * @param {Record<string, string>} [headers]
 */
function postJob(path, body, signal, headers) {
  return requestJson(path, {
    method: 'POST',
    body,
    signal,
    headers: { 'Content-Type': 'application/json', ...headers },
  });
}

/** @param {string} id */
const jobPath = (id) => `v1/jobs/${encodeURIComponent(id)}`;

/** @type {(signal: AbortSignal) => Promise<{id: string, job: Spec}[]>} */
export const listExamples = async (signal) =>
  (await requestJson('v1/examples', { signal })).examples;

/** @type {(job: string, signal: AbortSignal) => Promise<Estimate>} */
export const estimateJob = (job, signal) => postJob('v1/estimate', job, signal);

/** @param {View} view */
function viewQuery({ point, level }) {
  const mesh = level === 'predicted' ? '&mesh=true' : `&level=${level}`;
  return `?point=${point}${level === undefined ? '' : mesh}`;
}

/** @type {(job: string, view: View, signal: AbortSignal) => Promise<Geometry>} */
export const previewJob = (job, view, signal) =>
  postJob(`v1/preview${viewQuery(view)}`, job, signal);

/** @type {(job: string, signal: AbortSignal) => Promise<Job>} */
export function submitJob(job, signal) {
  const key = crypto.getRandomValues(new Uint32Array(4)).join('-');
  return postJob('v1/jobs', job, signal, { 'Idempotency-Key': key });
}

/** @type {(query: Record<string, string>, signal: AbortSignal) => Promise<JobPage>} */
export const listJobs = (query, signal) =>
  requestJson(`v1/jobs?${new URLSearchParams(query)}`, { signal });

/** @type {(id: string, signal: AbortSignal) => Promise<Job>} */
export const getJob = (id, signal) => requestJson(jobPath(id), { signal });

/** @type {(id: string, view: View, signal: AbortSignal) => Promise<Geometry>} */
export const getGeometry = (id, view, signal) =>
  requestJson(`${jobPath(id)}/geometry${viewQuery(view)}`, { signal });

/** @type {(id: string, format: 'csv' | 'json', signal: AbortSignal) => Promise<Blob>} */
export const getResult = (id, format, signal) =>
  request(`${jobPath(id)}/result${format === 'csv' ? '.csv' : ''}?partial=true`, { signal });

/** @type {(id: string, signal: AbortSignal) => Promise<unknown>} */
export const cancelJob = (id, signal) =>
  request(`${jobPath(id)}/cancel`, { method: 'POST', signal });

/** @type {(id: string, signal: AbortSignal) => Promise<unknown>} */
export const deleteJob = (id, signal) => request(jobPath(id), { method: 'DELETE', signal });

/** @type {(file: File) => Promise<MeshReport>} */
export function uploadMesh(file) {
  return requestJson(`v1/meshes?name=${encodeURIComponent(file.name)}`, {
    method: 'POST',
    body: file,
    headers: { 'Content-Type': 'application/octet-stream' },
  });
}

/** @type {(signal: AbortSignal) => Promise<MeshReport[]>} */
export const listMeshes = async (signal) => (await requestJson('v1/meshes', { signal })).meshes;

/** @type {(id: string, signal: AbortSignal) => Promise<unknown>} */
export const deleteMesh = (id, signal) => request(`v1/meshes/${id}`, { method: 'DELETE', signal });

/** @type {(signal: AbortSignal) => Promise<MaterialReport[]>} */
export const listPresets = async (signal) =>
  (await requestJson('v1/materials', { signal })).materials;

/**
 * @param {string | Blob} body a material in JSON, or a file of optical data
 * @param {string} columns of a file that has no titles
 * @param {AbortSignal} [signal]
 * @returns {Promise<MaterialReport>}
 */
export function evaluateMaterial(body, columns, signal) {
  const query = columns && `?columns=${encodeURIComponent(columns)}`;
  const headers = { 'Content-Type': 'application/octet-stream' };
  return requestJson(`v1/materials/evaluate${query}`, { method: 'POST', body, headers, signal });
}
