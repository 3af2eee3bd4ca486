-- What proving contracts came to. Its id is the cache key. A result that the solver's time or memory decided is not here.
CREATE TABLE proofs (
    id         BYTEA PRIMARY KEY,
    tenant     TEXT NOT NULL,
    created_at BIGINT NOT NULL,
    summary    BYTEA NOT NULL, -- a classgate.v1.Proof
    outline    BYTEA,          -- this and the next are NULL if they were too large to keep
    smt        BYTEA
);
CREATE INDEX proofs_by_age ON proofs (created_at);
