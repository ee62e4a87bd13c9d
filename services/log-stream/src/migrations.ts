import { migration } from '#platform';

export const MIGRATIONS = [
  migration(
    'Streams1797552001000',
    `
    CREATE TABLE streams (
      name text PRIMARY KEY,
      size bigint NOT NULL DEFAULT 0
    );
    INSERT INTO streams (name) VALUES ('events'), ('commands');

    -- body is the record exactly as hashed. The other columns repeat parts of it, for searching.
    CREATE TABLE records (
      stream    text NOT NULL,
      number    bigint NOT NULL,
      id        text NOT NULL,
      time      timestamptz NOT NULL,
      user_id   text NOT NULL,
      leaf_hash bytea NOT NULL,
      body      text NOT NULL,
      PRIMARY KEY (stream, number),
      UNIQUE (stream, id)
    );

    CREATE FUNCTION refuse_change() RETURNS trigger LANGUAGE plpgsql AS
      $$ BEGIN RAISE EXCEPTION 'log records are never changed or removed'; END $$;
    CREATE TRIGGER append_only BEFORE UPDATE OR DELETE OR TRUNCATE ON records
      FOR EACH STATEMENT EXECUTE FUNCTION refuse_change();
  `,
  ),
];
