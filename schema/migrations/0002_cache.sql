-- What tasks computed, under the 32-byte keys of casimir/task.h. Any row may be deleted.

CREATE TABLE node_values (
    key BLOB PRIMARY KEY,
    used_at REAL NOT NULL,
    bytes BLOB NOT NULL
) WITHOUT ROWID;
CREATE INDEX node_values_by_use ON node_values (used_at);

CREATE TABLE subspaces (
    key BLOB PRIMARY KEY,
    used_at REAL NOT NULL,
    size INTEGER NOT NULL
) WITHOUT ROWID;
CREATE INDEX subspaces_by_use ON subspaces (used_at);

-- In parts, because SQLite limits a value to 10^9 bytes and copies it whole.
CREATE TABLE subspace_parts (
    key BLOB NOT NULL REFERENCES subspaces ON DELETE CASCADE,
    start INTEGER NOT NULL,
    bytes BLOB NOT NULL,
    PRIMARY KEY (key, start)
);

-- One row. A value is charged 100 bytes for its key and its index entry.
CREATE TABLE cache_size (value_bytes INTEGER NOT NULL, subspace_bytes INTEGER NOT NULL);
INSERT INTO cache_size VALUES (0, 0);

CREATE TRIGGER value_added AFTER INSERT ON node_values BEGIN
    UPDATE cache_size SET value_bytes = value_bytes + length(new.bytes) + 100;
END;
CREATE TRIGGER value_removed AFTER DELETE ON node_values BEGIN
    UPDATE cache_size SET value_bytes = value_bytes - length(old.bytes) - 100;
END;
CREATE TRIGGER subspace_added AFTER INSERT ON subspaces BEGIN
    UPDATE cache_size SET subspace_bytes = subspace_bytes + new.size;
END;
CREATE TRIGGER subspace_removed AFTER DELETE ON subspaces BEGIN
    UPDATE cache_size SET subspace_bytes = subspace_bytes - old.size;
END;
