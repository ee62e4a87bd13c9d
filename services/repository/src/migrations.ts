import { migration } from '#platform';

export const MIGRATIONS = [
  migration(
    'Repository1797552001000',
    `
    -- One row. Every writer locks it, which puts all revisions in one order.
    CREATE TABLE timeline (
      only_row boolean PRIMARY KEY DEFAULT true CHECK (only_row),
      session  integer NOT NULL,
      revision bigint NOT NULL
    );
    INSERT INTO timeline (session, revision) VALUES (1, 0);

    CREATE TABLE libraries (
      code    text PRIMARY KEY,
      parent  text REFERENCES libraries,
      created timestamptz NOT NULL DEFAULT now()
    );
    INSERT INTO libraries (code) VALUES ('DEV');

    -- A frozen session is only a revision: nothing is copied.
    CREATE TABLE sessions (
      number   integer PRIMARY KEY,
      revision bigint NOT NULL,
      comment  text,
      user_id  text NOT NULL,
      frozen   timestamptz NOT NULL DEFAULT now()
    );

    -- The journal: one row a write, with the id of its audit record.
    CREATE TABLE revisions (
      number    bigint PRIMARY KEY,
      library   text NOT NULL REFERENCES libraries,
      branch    integer NOT NULL,
      session   integer NOT NULL,
      procedure text NOT NULL,
      user_id   text NOT NULL,
      issuer    text,
      product   text,
      change    text,
      record    uuid NOT NULL,
      time      timestamptz NOT NULL DEFAULT clock_timestamp()
    );

    -- One row a line version. It holds from revision up to, but not at, superseded.
    -- branch is 0 for the current session, else the number of the test session that it overlays.
    -- A NULL content records a deletion.
    CREATE TABLE line_versions (
      library    text COLLATE "C" NOT NULL,
      type       text COLLATE "C" NOT NULL,
      entity     text COLLATE "C" NOT NULL,
      kind       text COLLATE "C" NOT NULL,
      key        text COLLATE "C" NOT NULL,
      branch     integer NOT NULL,
      revision   bigint NOT NULL,
      superseded bigint,
      session    integer NOT NULL,
      user_id    text NOT NULL,
      product    text,
      change     text,
      content    jsonb,
      PRIMARY KEY (library, type, entity, kind, key, branch, revision)
    );
    CREATE INDEX line_versions_revision ON line_versions (revision);
  `,
  ),
];
