-- A finished verification. Its id is the cache key, so its result never changes.
CREATE TABLE verifications (
    id           BYTEA PRIMARY KEY,
    tenant       TEXT NOT NULL,
    name         TEXT NOT NULL,
    submitted_at BIGINT NOT NULL, -- microseconds since 1970
    used_at      BIGINT NOT NULL,
    brief        BYTEA NOT NULL,  -- a classgate.v1.Verification, as lists give it
    summary      BYTEA NOT NULL   -- a classgate.v1.Verification
);
CREATE INDEX verifications_by_time ON verifications (tenant, submitted_at, id);
CREATE INDEX verifications_by_use ON verifications (used_at);

-- A run of one list of a verification: the items from first_index up to, and without, end_index.
CREATE TABLE chunks (
    verification_id BYTEA NOT NULL REFERENCES verifications ON DELETE CASCADE,
    list            TEXT NOT NULL,
    first_index     BIGINT NOT NULL,
    end_index       BIGINT NOT NULL,
    tags            BIGINT NOT NULL, -- a bit for each verdict or severity among the items
    items           BYTEA NOT NULL,  -- compressed length-delimited messages
    PRIMARY KEY (verification_id, list, end_index)
);

-- These arrive compressed.
ALTER TABLE chunks ALTER items SET STORAGE EXTERNAL;
