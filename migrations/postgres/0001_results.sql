-- A finished verification. Its id is the cache key, so a row never changes.
CREATE TABLE verifications (
    id         BYTEA PRIMARY KEY,
    created_at TIMESTAMPTZ NOT NULL DEFAULT now(),
    summary    BYTEA NOT NULL, -- a classgate.v1.Verification
    report     BYTEA NOT NULL  -- compressed text
);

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
ALTER TABLE verifications ALTER report SET STORAGE EXTERNAL;
ALTER TABLE chunks ALTER items SET STORAGE EXTERNAL;
