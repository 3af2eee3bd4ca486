-- The tables are explained in the Postgres migration of the same name.
CREATE TABLE tenants (
    name            TEXT PRIMARY KEY,
    rate_limit      INTEGER,
    quota_bytes     INTEGER,
    quota_jobs      INTEGER,
    callback_secret TEXT
) STRICT;

CREATE TABLE tokens (
    sha256     BLOB PRIMARY KEY,
    id         TEXT NOT NULL UNIQUE,
    tenant     TEXT NOT NULL REFERENCES tenants,
    scope      TEXT NOT NULL,
    name       TEXT NOT NULL,
    created_at INTEGER NOT NULL,
    expires_at INTEGER,
    revoked_at INTEGER
) STRICT;

CREATE TABLE blobs (
    tenant  TEXT NOT NULL,
    kind    TEXT NOT NULL,
    sha256  BLOB NOT NULL,
    size    INTEGER NOT NULL,
    used_at INTEGER NOT NULL,
    PRIMARY KEY (tenant, kind, sha256)
) STRICT;
CREATE INDEX blobs_by_use ON blobs (used_at);

CREATE TABLE pins (
    tenant TEXT NOT NULL,
    owner  TEXT NOT NULL,
    sha256 BLOB NOT NULL,
    PRIMARY KEY (tenant, owner, sha256)
) STRICT;
CREATE INDEX pins_by_artifact ON pins (tenant, sha256);

CREATE TABLE verification_jobs (
    id           BLOB PRIMARY KEY,
    tenant       TEXT NOT NULL,
    name         TEXT NOT NULL,
    question     BLOB NOT NULL,
    platform     BLOB NOT NULL,
    origin       TEXT NOT NULL,
    state        TEXT NOT NULL,
    claim        TEXT,
    deaths       INTEGER NOT NULL DEFAULT 0,
    classes_done INTEGER NOT NULL DEFAULT 0,
    error        BLOB,
    created_at   INTEGER NOT NULL,
    seen_at      INTEGER NOT NULL
) STRICT;
CREATE INDEX verification_jobs_by_state ON verification_jobs (state, tenant);

CREATE TABLE deliveries (
    id              TEXT PRIMARY KEY,
    tenant          TEXT NOT NULL,
    kind            TEXT NOT NULL,
    target          TEXT NOT NULL,
    verification_id BLOB,
    payload         BLOB NOT NULL,
    origin          TEXT NOT NULL,
    state           TEXT NOT NULL DEFAULT 'pending',
    attempts        INTEGER NOT NULL DEFAULT 0,
    round           INTEGER NOT NULL DEFAULT 0,
    last_error      TEXT NOT NULL DEFAULT '',
    created_at      INTEGER NOT NULL,
    due_at          INTEGER NOT NULL
) STRICT;
CREATE INDEX deliveries_by_time ON deliveries (tenant, created_at, id);
CREATE INDEX deliveries_by_state ON deliveries (state, tenant);
