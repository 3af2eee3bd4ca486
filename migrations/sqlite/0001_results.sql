-- The tables of postgres/0001_results.sql, where the columns are explained.
CREATE TABLE verifications (
    id         BLOB NOT NULL PRIMARY KEY,
    created_at TEXT NOT NULL DEFAULT CURRENT_TIMESTAMP,
    summary    BLOB NOT NULL,
    report     BLOB NOT NULL
) STRICT;

CREATE TABLE chunks (
    verification_id BLOB NOT NULL REFERENCES verifications ON DELETE CASCADE,
    list            TEXT NOT NULL,
    first_index     INTEGER NOT NULL,
    end_index       INTEGER NOT NULL,
    tags            INTEGER NOT NULL,
    items           BLOB NOT NULL,
    PRIMARY KEY (verification_id, list, end_index)
) STRICT;
