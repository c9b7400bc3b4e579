// The real service, on a free port of the loopback interface and with data of its own.

import assert from 'node:assert/strict';
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { createInterface } from 'node:readline';

export class Service {
  #data = mkdtempSync(join(tmpdir(), 'casimir-browser-'));
  #process = null;
  #token;
  #log = '';
  url = '';

  constructor(token) {
    this.#token = token;
  }

  /** A second start takes the same port and data. */
  async start() {
    const port = this.url ? new URL(this.url).port : '0';
    const options = ['--host', '127.0.0.1', '--port', port, '--data', this.#data];
    this.#process = spawn(process.env.CASIMIR_PROGRAM, ['serve', ...options], {
      env: { ...process.env, CASIMIR_TOKEN: this.#token },
      stdio: ['ignore', 'pipe', 'pipe'],
    });
    this.#process.stderr.on('data', (text) => (this.#log += text));
    for await (const line of createInterface(this.#process.stdout)) {
      this.url = line.replace('listening on ', '');
      return;
    }
    throw new Error(`The service ended before it listened:\n${this.#log}`);
  }

  async stop() {
    if (this.#process.kill()) await once(this.#process, 'close');
    assert.equal(this.#process.exitCode, 0, this.#log);
  }

  async close() {
    await this.stop();
    rmSync(this.#data, { recursive: true });
  }

  async call(path, method = 'GET', body = undefined) {
    const headers = { 'Content-Type': 'application/json' };
    if (this.#token) headers.Authorization = `Bearer ${this.#token}`;
    const response = await fetch(this.url + path, { method, headers, body: JSON.stringify(body) });
    const text = await response.text();
    assert.ok(response.ok, text);
    return response.headers.get('Content-Type')?.includes('json') ? JSON.parse(text) : text;
  }

  submit(spec) {
    return this.call('/v1/jobs', 'POST', spec);
  }

  async finished(id) {
    for (;;) {
      const job = await this.call(`/v1/jobs/${id}?wait=10`);
      if (job.finished_at === null) continue;
      assert.equal(job.status, 'done', job.error?.detail);
      return job;
    }
  }

  async run(spec) {
    return this.finished((await this.submit(spec)).id);
  }
}

/** A quick job, to be varied. */
export function spheres(fields = {}, radii = [1, 1]) {
  return {
    bodies: radii.map((radius, index) => ({
      name: 'ab'[index],
      shape: { type: 'sphere', radius },
    })),
    sweep: { type: 'gap', body: 'b', direction: [1, 0, 0], values: [1, 2, 3] },
    discretization: { type: 'elements' },
    tolerance: 0.02,
    ...fields,
  };
}
