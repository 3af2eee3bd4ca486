-- The tables of postgres/0002_issuance.sql, where the columns are explained.
CREATE TABLE platforms (
    tenant      TEXT NOT NULL,
    name        TEXT NOT NULL NOT NULL,
    updated_at  TEXT NOT NULL DEFAULT CURRENT_TIMESTAMP,
    description BLOB NOT NULL,
    PRIMARY KEY (tenant, name)
) STRICT;

CREATE TABLE certificates (
    id         BLOB NOT NULL PRIMARY KEY,
    created_at INTEGER NOT NULL,
    sha256     BLOB,
    refusal    BLOB,
    CHECK ((sha256 IS NULL) <> (refusal IS NULL))
) STRICT;

CREATE TABLE preverified (
    id         BLOB NOT NULL PRIMARY KEY,
    created_at INTEGER NOT NULL,
    summary    BLOB NOT NULL
) STRICT;

CREATE TABLE public_keys (
    id         TEXT NOT NULL PRIMARY KEY,
    created_at TEXT NOT NULL DEFAULT CURRENT_TIMESTAMP,
    revoked_at TEXT,
    jwk        TEXT NOT NULL
) STRICT;
