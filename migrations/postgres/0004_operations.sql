-- Times of type BIGINT are microseconds since 1970.

-- A limit that is NULL is the server's. The tenant `default` needs no row.
CREATE TABLE tenants (
    name            TEXT COLLATE "C" PRIMARY KEY,
    rate_limit      BIGINT,
    quota_bytes     BIGINT,
    quota_jobs      BIGINT,
    callback_secret TEXT
);

-- A token is 256 random bits, so a plain hash of it gives nothing away. A row is never deleted.
CREATE TABLE tokens (
    sha256     BYTEA PRIMARY KEY,
    id         TEXT NOT NULL UNIQUE,
    tenant     TEXT COLLATE "C" NOT NULL REFERENCES tenants,
    scope      TEXT NOT NULL,
    name       TEXT NOT NULL,
    created_at BIGINT NOT NULL,
    expires_at BIGINT,
    revoked_at BIGINT
);

-- An object of the blob store. The row comes first, so the object may be absent.
CREATE TABLE blobs (
    tenant  TEXT NOT NULL,
    kind    TEXT NOT NULL, -- artifacts or certificates
    sha256  BYTEA NOT NULL,
    size    BIGINT NOT NULL,
    used_at BIGINT NOT NULL,
    PRIMARY KEY (tenant, kind, sha256)
);
CREATE INDEX blobs_by_use ON blobs (used_at);

-- An artifact that a job, a policy or a platform needs.
CREATE TABLE pins (
    tenant TEXT NOT NULL,
    owner  TEXT NOT NULL,
    sha256 BYTEA NOT NULL,
    PRIMARY KEY (tenant, owner, sha256)
);
CREATE INDEX pins_by_artifact ON pins (tenant, sha256);

-- A verification that was accepted and has no result. Its id is the cache key.
CREATE TABLE verification_jobs (
    id           BYTEA PRIMARY KEY,
    tenant       TEXT NOT NULL,
    name         TEXT NOT NULL,
    question     BYTEA NOT NULL, -- a classgate.v1.Verification
    platform     BYTEA NOT NULL, -- a classgate.v1.Platform
    origin       TEXT NOT NULL,  -- JSON: the request's id and trace
    state        TEXT NOT NULL,  -- queued, running, failed, cancelled or crashed
    claim        TEXT,           -- known to the worker that runs it
    deaths       BIGINT NOT NULL DEFAULT 0,
    classes_done BIGINT NOT NULL DEFAULT 0,
    error        BYTEA,          -- a classgate.v1.Problem
    created_at   BIGINT NOT NULL,
    seen_at      BIGINT NOT NULL
);
CREATE INDEX verification_jobs_by_state ON verification_jobs (state, tenant);

-- A callback or a webhook event.
CREATE TABLE deliveries (
    id              TEXT COLLATE "C" PRIMARY KEY,
    tenant          TEXT NOT NULL,
    kind            TEXT NOT NULL, -- callback or hook
    target          TEXT NOT NULL, -- the URL, or the hook's name
    verification_id BYTEA,
    payload         BYTEA NOT NULL,
    origin          TEXT NOT NULL,
    state           TEXT NOT NULL DEFAULT 'pending', -- or delivered, or failed
    attempts        BIGINT NOT NULL DEFAULT 0,
    round           BIGINT NOT NULL DEFAULT 0,
    last_error      TEXT NOT NULL DEFAULT '',
    created_at      BIGINT NOT NULL,
    due_at          BIGINT NOT NULL
);
CREATE INDEX deliveries_by_time ON deliveries (tenant, created_at, id);
CREATE INDEX deliveries_by_state ON deliveries (state, tenant);
