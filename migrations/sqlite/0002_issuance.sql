-- The tables of postgres/0002_issuance.sql, where the columns are explained.
CREATE TABLE platforms (
    name        TEXT NOT NULL PRIMARY KEY,
    updated_at  TEXT NOT NULL DEFAULT CURRENT_TIMESTAMP,
    description BLOB NOT NULL
) STRICT;

CREATE TABLE certificates (
    id         BLOB NOT NULL PRIMARY KEY,
    created_at TEXT NOT NULL DEFAULT CURRENT_TIMESTAMP,
    sha256     BLOB,
    refusal    BLOB,
    CHECK ((sha256 IS NULL) <> (refusal IS NULL))
) STRICT;

CREATE TABLE preverified (
    id         BLOB NOT NULL PRIMARY KEY,
    created_at TEXT NOT NULL DEFAULT CURRENT_TIMESTAMP,
    summary    BLOB NOT NULL
) STRICT;

CREATE TABLE public_keys (
    id         TEXT NOT NULL PRIMARY KEY,
    created_at TEXT NOT NULL DEFAULT CURRENT_TIMESTAMP,
    revoked_at TEXT,
    jwk        TEXT NOT NULL
) STRICT;
