-- A library that an operator has named. The name may be given to another.
CREATE TABLE platforms (
    tenant      TEXT NOT NULL,
    name        TEXT COLLATE "C" NOT NULL,
    updated_at  TIMESTAMPTZ NOT NULL DEFAULT now(),
    description BYTEA NOT NULL, -- a classgate.v1.Platform
    PRIMARY KEY (tenant, name)
);

-- What an issuance came to: an unsigned bundle in the store, or a refusal. Its id is the cache key.
CREATE TABLE certificates (
    id         BYTEA PRIMARY KEY,
    created_at BIGINT NOT NULL,
    sha256     BYTEA,
    refusal    BYTEA, -- a classgate.v1.Problem
    CHECK ((sha256 IS NULL) <> (refusal IS NULL))
);

-- What preverifying an artifact came to. Its id is the cache key.
CREATE TABLE preverified (
    id         BYTEA PRIMARY KEY,
    created_at BIGINT NOT NULL,
    summary    BYTEA NOT NULL -- a classgate.v1.Preverified, without an artifact if a class is rejected
);

-- The public half of every key that a server has signed with.
CREATE TABLE public_keys (
    id         TEXT PRIMARY KEY,
    created_at TIMESTAMPTZ NOT NULL DEFAULT now(),
    revoked_at TIMESTAMPTZ,
    jwk        TEXT NOT NULL
);
