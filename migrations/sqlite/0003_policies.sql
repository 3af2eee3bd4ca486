-- The tables are explained in the Postgres migration of the same name.
CREATE TABLE policies (
    tenant     TEXT NOT NULL,
    name       TEXT NOT NULL,
    version    INTEGER NOT NULL,
    created_at TEXT NOT NULL DEFAULT CURRENT_TIMESTAMP,
    digest     TEXT NOT NULL,
    toml       TEXT NOT NULL,
    PRIMARY KEY (tenant, name, version)
) STRICT;
