-- The table is explained in the Postgres migration of the same name.
CREATE TABLE proofs (
    id         BLOB NOT NULL PRIMARY KEY,
    tenant     TEXT NOT NULL,
    created_at INTEGER NOT NULL,
    summary    BLOB NOT NULL,
    outline    BLOB,
    smt        BLOB
) STRICT;
CREATE INDEX proofs_by_age ON proofs (created_at);
