-- Jobs and uploaded meshes. Times are seconds since 1970. Large content has tables of its own,
-- because SQLite rewrites a whole row to change one column.

CREATE TABLE jobs (
    number INTEGER PRIMARY KEY AUTOINCREMENT, -- the order of arrival, and the cursor of lists
    id TEXT NOT NULL UNIQUE,
    name TEXT NOT NULL,
    status TEXT NOT NULL CHECK (status IN ('queued', 'running', 'done', 'failed', 'cancelled')),
    idempotency_key TEXT UNIQUE,
    request_digest BLOB NOT NULL, -- the SHA-256 of the request's body, to know a repeat by
    created_at REAL NOT NULL,
    started_at REAL,
    finished_at REAL,
    nodes_done INTEGER NOT NULL DEFAULT 0,
    nodes_total INTEGER NOT NULL DEFAULT 0,
    error_status INTEGER, -- a CasimirStatus
    error_pointer TEXT,
    error_message TEXT
);
CREATE INDEX jobs_by_status ON jobs (status, number);

CREATE TABLE job_specs (
    job INTEGER PRIMARY KEY REFERENCES jobs ON DELETE CASCADE,
    json TEXT NOT NULL
);

CREATE TABLE job_results (
    job INTEGER PRIMARY KEY REFERENCES jobs ON DELETE CASCADE,
    json TEXT NOT NULL
);

CREATE TABLE meshes (
    id TEXT PRIMARY KEY, -- the SHA-256 of the file
    created_at REAL NOT NULL,
    report TEXT NOT NULL
);

CREATE TABLE mesh_files (
    mesh TEXT PRIMARY KEY REFERENCES meshes ON DELETE CASCADE,
    content BLOB NOT NULL
);

CREATE TABLE job_meshes (
    job INTEGER NOT NULL REFERENCES jobs ON DELETE CASCADE,
    mesh TEXT NOT NULL REFERENCES meshes ON DELETE CASCADE,
    PRIMARY KEY (job, mesh)
) WITHOUT ROWID;
CREATE INDEX job_meshes_by_mesh ON job_meshes (mesh);
