-- One version of a policy. A row never changes.
CREATE TABLE policies (
    tenant     TEXT NOT NULL,
    name       TEXT COLLATE "C" NOT NULL,
    version    BIGINT NOT NULL,
    created_at TIMESTAMPTZ NOT NULL DEFAULT now(),
    digest     TEXT NOT NULL,
    toml       TEXT NOT NULL,
    PRIMARY KEY (tenant, name, version)
);
