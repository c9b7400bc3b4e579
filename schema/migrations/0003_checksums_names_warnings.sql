-- The cache is checked as it is read. The program's SQL function checksum(key, bytes) gives these,
-- and fills them in for the values that are stored already.
ALTER TABLE node_values ADD COLUMN checksum INTEGER;
ALTER TABLE subspace_parts ADD COLUMN checksum INTEGER;

ALTER TABLE meshes ADD COLUMN name TEXT;

-- A JSON array: the warnings of the estimate that was made as the job arrived.
ALTER TABLE job_specs ADD COLUMN warnings TEXT;

-- From this version on, job_results also holds what a cancelled or failed job knew.
