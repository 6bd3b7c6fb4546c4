-- Graphs share their chunks, so that a graph built after an edit adds only those that changed.
-- While a graph is being written, its checksum is 'writing ' and a mark of its writer.

ALTER TABLE chunks RENAME TO unshared_chunks;

CREATE TABLE chunks (
    id   INTEGER PRIMARY KEY,
    hash TEXT UNIQUE, -- XXH3-128 of data; NULL for a chunk that no further graph may use
    data BLOB NOT NULL
);

-- A graph's blob is its chunks in the order of their positions.
CREATE TABLE parts (
    graph    INTEGER NOT NULL REFERENCES graphs (id) ON DELETE CASCADE,
    position INTEGER NOT NULL,
    chunk    INTEGER NOT NULL,
    PRIMARY KEY (graph, position)
) WITHOUT ROWID;

CREATE INDEX parts_by_chunk ON parts (chunk);

CREATE TRIGGER drop_unused_chunk AFTER DELETE ON parts
WHEN NOT EXISTS (SELECT 1 FROM parts WHERE chunk = old.chunk)
BEGIN
    DELETE FROM chunks WHERE id = old.chunk;
END;

INSERT INTO chunks (id, data) SELECT id, data FROM unshared_chunks;
INSERT INTO parts (graph, position, chunk) SELECT graph, position, id FROM unshared_chunks;
DROP TABLE unshared_chunks;
