-- Run once with psql, as a superuser of an empty PostgreSQL, with OWNER_PASSWORD and
-- APP_PASSWORD in the environment. The owner migrates and restores. The site runs as auction_app.
\set ON_ERROR_STOP on
\getenv owner_password OWNER_PASSWORD
\getenv app_password APP_PASSWORD

CREATE ROLE auction_owner LOGIN PASSWORD :'owner_password';
CREATE ROLE auction_app LOGIN PASSWORD :'app_password';
CREATE DATABASE auction_platform OWNER auction_owner ENCODING 'UTF8' TEMPLATE template0;

-- This takes away temporary tables too, one of which could stand in for a table that a trigger reads.
REVOKE ALL ON DATABASE auction_platform FROM PUBLIC;
GRANT CONNECT ON DATABASE auction_platform TO auction_app;

-- A failed statement, or the row that it quotes, may hold an unsealed price.
ALTER ROLE auction_app SET log_min_error_statement = panic;
ALTER ROLE auction_app SET log_error_verbosity = terse;
ALTER ROLE auction_app SET log_statement = none;
ALTER ROLE auction_app SET log_min_duration_statement = -1;

\connect auction_platform

-- Rows only: no TRUNCATE, no TRIGGER, and nothing of its own. Later migrations need no new grant.
REVOKE CREATE ON SCHEMA public FROM PUBLIC;
ALTER DEFAULT PRIVILEGES FOR ROLE auction_owner
    GRANT SELECT, INSERT, UPDATE, DELETE ON TABLES TO auction_app;
ALTER DEFAULT PRIVILEGES FOR ROLE auction_owner GRANT USAGE ON SEQUENCES TO auction_app;
