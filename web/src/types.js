// The documents of the API, as far as the dashboard reads them. schema/ defines them.

/**
 * A job as its author wrote it. While it is being edited, any field may hold anything.
 * @typedef {Record<string, any>} Spec
 */

/** @typedef {{title: string, status: number, detail: string, pointer?: string}} Problem */

/**
 * @typedef {object} JobSummary
 * @property {string} id
 * @property {string | null} name
 * @property {'queued' | 'running' | 'done' | 'failed' | 'cancelled'} status
 * @property {string} created_at
 * @property {string | null} started_at
 * @property {string | null} finished_at
 * @property {{done: number, total: number, eta_seconds: number | null,
 *   waiting_workers?: number, waiting_for_disk?: boolean}} progress
 * @property {Problem | null} error
 */

/** @typedef {{jobs: JobSummary[], next: string | null}} JobPage */
/** @typedef {JobSummary & {spec: Spec, result: Result | null, warnings: string[]}} Job */

/**
 * @typedef {object} SweepAxis
 * @property {'gap' | 'shift' | 'rotation' | 'poses'} type
 * @property {string[]} bodies
 * @property {number[]} values
 * @property {(string | null)[]} [labels]
 */

/**
 * @typedef {object} WaveNode
 * @property {number} k
 * @property {number | null} value
 * @property {number | null} [error]
 * @property {number[]} [eigenvalues]
 */

/**
 * @typedef {object} Point
 * @property {number[]} sweep
 * @property {number} gap
 * @property {number | null} [energy]
 * @property {number | null} error
 * @property {boolean} converged
 * @property {boolean} provisional
 * @property {Record<string, number | null>} error_sources
 * @property {string[]} errors_left_out
 * @property {number} unknowns
 * @property {Record<string, (number | null)[]> | null} [forces]
 * @property {Record<string, number | null> | null} [force_errors]
 * @property {Record<string, (number | null)[]> | null} [torques]
 * @property {Record<string, number | null> | null} [torque_errors]
 * @property {number | null} [trace]
 * @property {number | null} [trace_error]
 * @property {number | null} [energy_per_length]
 * @property {number | null} [energy_per_length_error]
 * @property {{level?: number, solver?: string}} settings
 * @property {number | null} [force_gradient]
 * @property {number | null} [force_gradient_error]
 * @property {number | null} [energy_per_area]
 * @property {number | null} [energy_per_area_error]
 * @property {number | null} [pressure]
 * @property {number | null} [pressure_error]
 * @property {{energy: number | null, force: number | null}} [proximity]
 * @property {{k: number, energy: number | null, frequency_error: number | null}[]} [matsubara_terms]
 * @property {WaveNode[]} [xi]
 * @property {WaveNode[]} [spectral_shift]
 */

/**
 * @typedef {object} Result
 * @property {string} version
 * @property {string} [method]
 * @property {MaterialReport[]} [materials]
 * @property {string[]} bodies
 * @property {SweepAxis[]} axes
 * @property {Point[]} points
 * @property {string[]} warnings
 * @property {{tolerance: number}} settings
 * @property {{kernel: string}} platform
 * @property {Record<string, number>} stats
 */

/**
 * @typedef {object} Estimate
 * @property {string} method
 * @property {number} unknowns
 * @property {number} memory_bytes
 * @property {number} seconds
 * @property {number} points
 * @property {string[]} warnings
 */

/**
 * @typedef {object} Surface
 * @property {number[]} vertices
 * @property {number[]} elements
 * @property {{elements: number, divisions: number, points: number[]}} [mesh] the computation's
 * @property {number[]} [edges] pairs of vertices to join by lines; added by scene/mesh.js
 */

/**
 * @typedef {object} Body
 * @property {string} name
 * @property {string} type
 * @property {number} surface
 * @property {number[][]} rotation
 * @property {number[]} position
 */

/**
 * @typedef {object} Geometry
 * @property {2 | 3} dimension
 * @property {number} point
 * @property {number} gap
 * @property {SweepAxis[]} axes
 * @property {Body[]} bodies
 * @property {Surface[]} surfaces
 */

/**
 * @typedef {object} MeshReport
 * @property {string} id
 * @property {string} [name]
 * @property {string} format
 * @property {number} triangles
 * @property {number} vertices
 * @property {number} area
 * @property {number} components
 * @property {boolean} closed
 * @property {boolean} second_order
 * @property {number[][]} bounds
 * @property {string[]} groups
 * @property {string[]} repairs
 * @property {string[]} warnings
 */

/**
 * @typedef {object} MaterialReport
 * @property {string} name
 * @property {string | null} source
 * @property {Spec | string} material
 * @property {{eV: number, eps: number | null}[]} [curve]
 * @property {string[]} [warnings]
 */

/** @typedef {{meshes: MeshReport[], presets: MaterialReport[]}} Library what a job can draw on */

/**
 * What a view is given. The signal fires when the user leaves it.
 * @typedef {{root: HTMLElement, id: string, query: URLSearchParams, signal: AbortSignal}} Visit
 */

export {};
