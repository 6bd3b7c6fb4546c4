-- The cache of built graphs. Migrations run in the order of their numbers, each in a transaction
-- that also sets user_version to that number. A released migration never changes.

CREATE TABLE graphs (
    id       INTEGER PRIMARY KEY,
    key      TEXT NOT NULL UNIQUE, -- hash of walls, footprint, clearance, resolution and format
    format   INTEGER NOT NULL,     -- RVG_GRAPH_FORMAT of the blob
    bytes    INTEGER NOT NULL,
    checksum TEXT NOT NULL,        -- XXH3-128, chained over the key and each chunk
    build_ms REAL NOT NULL,
    used_ms  REAL NOT NULL         -- since the Unix epoch; the lowest is evicted first
);

-- A graph's blob in pieces, since one SQLite value holds at most 1e9 bytes.
CREATE TABLE chunks (
    id       INTEGER PRIMARY KEY,
    graph    INTEGER NOT NULL REFERENCES graphs (id) ON DELETE CASCADE,
    position INTEGER NOT NULL,
    data     BLOB NOT NULL,
    UNIQUE (graph, position)
);
