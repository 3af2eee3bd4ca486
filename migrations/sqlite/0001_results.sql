-- The tables of postgres/0001_results.sql, where the columns are explained.
CREATE TABLE verifications (
    id           BLOB PRIMARY KEY,
    tenant       TEXT NOT NULL,
    name         TEXT NOT NULL,
    submitted_at INTEGER NOT NULL,
    used_at      INTEGER NOT NULL,
    brief        BLOB NOT NULL,
    summary      BLOB NOT NULL
) STRICT;
CREATE INDEX verifications_by_time ON verifications (tenant, submitted_at, id);
CREATE INDEX verifications_by_use ON verifications (used_at);

CREATE TABLE chunks (
    verification_id BLOB NOT NULL REFERENCES verifications ON DELETE CASCADE,
    list            TEXT NOT NULL,
    first_index     INTEGER NOT NULL,
    end_index       INTEGER NOT NULL,
    tags            INTEGER NOT NULL,
    items           BLOB NOT NULL,
    PRIMARY KEY (verification_id, list, end_index)
) STRICT;
