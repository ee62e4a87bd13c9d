import { migration } from '#platform';
import { PAF_VIEWS } from './paf-views';

export const MIGRATIONS = [
  migration(
    'Repository1797552001000',
    `
    -- One row. Every writer locks it, which puts all revisions in one order.
    CREATE TABLE timeline (
      only_row boolean PRIMARY KEY DEFAULT true CHECK (only_row),
      session  integer NOT NULL,
      revision bigint NOT NULL,
      -- The day, in UTC, on which the session number last went up.
      day      date NOT NULL DEFAULT (now() AT TIME ZONE 'UTC'),
      -- The edition of the rules by which the cross-references were found.
      reference_rules integer NOT NULL DEFAULT 0
    );
    INSERT INTO timeline (session, revision) VALUES (1, 0);

    CREATE TABLE libraries (
      code       text PRIMARY KEY,
      parent     text REFERENCES libraries,
      name       text,
      created    timestamptz NOT NULL DEFAULT now(),
      -- The session in which it was deleted. Those frozen before still have it.
      deleted_in integer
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

    -- One row a write to a library, with the id of its audit record. With line_versions it is the journal.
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
    CREATE INDEX revisions_change ON revisions (change) WHERE change IS NOT NULL;

    -- One row a line version. It holds from revision up to, but not at, superseded.
    -- branch is 0 for the current session, else the number of the test session that it overlays.
    -- A NULL content records a deletion. previous is what the library saw before, its own or inherited.
    CREATE TABLE line_versions (
      revision   bigint NOT NULL,
      superseded bigint,
      branch     integer NOT NULL,
      type       text COLLATE "C" NOT NULL,
      entity     text COLLATE "C" NOT NULL,
      kind       text COLLATE "C" NOT NULL,
      key        text COLLATE "C" NOT NULL,
      library    text COLLATE "C" NOT NULL,
      content    jsonb,
      previous   jsonb,
      uses       text[] COLLATE "C",
      PRIMARY KEY (entity, type, kind, key, library, branch, revision)
    );
    CREATE INDEX line_versions_revision ON line_versions (revision);
    CREATE INDEX line_versions_definitions ON line_versions (type, entity) WHERE kind = 'definition';

    -- Which entities have ever used a target. The uses of their line versions say where and when.
    CREATE TABLE entity_uses (
      target text COLLATE "C" NOT NULL,
      type   text COLLATE "C" NOT NULL,
      entity text COLLATE "C" NOT NULL,
      PRIMARY KEY (target, type, entity)
    );

    CREATE TABLE locks (
      library text NOT NULL REFERENCES libraries,
      branch  integer NOT NULL,
      entity  text COLLATE "C" NOT NULL,
      user_id text NOT NULL,
      comment text,
      time    timestamptz NOT NULL DEFAULT now(),
      PRIMARY KEY (library, branch, entity)
    );

    -- What procedures keep between runs: stored requests, extractions, compiled rules, impact analyses.
    CREATE TABLE saved (
      kind  text NOT NULL,
      owner text NOT NULL,
      name  text NOT NULL,
      value json NOT NULL,
      PRIMARY KEY (kind, owner, name)
    );

    -- The error-message file. A key is the first 17 characters of its record.
    CREATE TABLE messages (
      key    text COLLATE "C" PRIMARY KEY,
      record text NOT NULL
    );
    ${PAF_VIEWS}
  `,
  ),
];
