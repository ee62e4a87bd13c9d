import { migration } from '#platform';

export const MIGRATIONS = [
  migration(
    'Generation1797552001000',
    `
    -- A library, session and style whose artefacts are kept. The current session is ''.
    CREATE TABLE contexts (
      id        integer GENERATED ALWAYS AS IDENTITY PRIMARY KEY,
      library   text NOT NULL,
      session   text NOT NULL,
      style     text NOT NULL,
      -- It was once generated whole, so a new program is missing from it.
      whole     boolean NOT NULL DEFAULT false,
      -- Who turned automatic regeneration on, if it is on.
      automatic text,
      stamped   boolean NOT NULL DEFAULT false,
      -- The states of its outputs take in every change up to this revision.
      checked   bigint NOT NULL,
      -- Counts the jobs that stored outputs, so that another can tell that it missed some.
      epoch     integer NOT NULL DEFAULT 0,
      -- There may be changes after checked.
      due       boolean NOT NULL DEFAULT true,
      UNIQUE (library, session, style)
    );

    -- A job reads its library at one revision. Its purpose is generate, regenerate or check.
    CREATE TABLE jobs (
      id            uuid PRIMARY KEY,
      number        bigint GENERATED ALWAYS AS IDENTITY,
      context       integer NOT NULL REFERENCES contexts,
      purpose       text NOT NULL,
      automatic     boolean NOT NULL,
      library       text NOT NULL,
      session       text,
      session_stamp text NOT NULL,
      revision      bigint NOT NULL,
      codes         text[] NOT NULL,
      style         text NOT NULL,
      stamped       boolean NOT NULL,
      user_id       text NOT NULL,
      issuer        text,
      traceparent   text,
      state         text NOT NULL,
      epoch         integer,
      done          integer NOT NULL DEFAULT 0,
      total         integer NOT NULL DEFAULT 0,
      diagnostics   json NOT NULL DEFAULT '[]',
      created       timestamptz NOT NULL
    );
    CREATE INDEX jobs_by_library ON jobs (library, number);
    CREATE INDEX jobs_unfinished ON jobs (context) WHERE state IN ('queued', 'running');

    -- The unfinished jobs, in parts that any replica may take. A worker holds a part by its row lock, which
    -- ends with the worker's connection. Part 0 plans the others.
    CREATE TABLE parts (
      job         uuid NOT NULL REFERENCES jobs,
      number      integer NOT NULL,
      targets     json NOT NULL,
      -- Set once it is done.
      diagnostics json,
      PRIMARY KEY (job, number)
    );
    CREATE INDEX parts_waiting ON parts (number) WHERE diagnostics IS NULL;

    -- Committed apart from the work, so that a part which kills its workers is given up.
    CREATE TABLE attempts (
      job    uuid NOT NULL,
      number integer NOT NULL,
      count  integer NOT NULL,
      PRIMARY KEY (job, number)
    );

    -- Texts and source maps, each kept once however many jobs gave it.
    CREATE TABLE contents (
      sha256 text PRIMARY KEY,
      text   text NOT NULL
    );

    -- What a job made of each target. plain is the hash of the text without stamps.
    CREATE TABLE artefacts (
      job      uuid NOT NULL REFERENCES jobs,
      position integer NOT NULL,
      target   text COLLATE "C" NOT NULL,
      failed   boolean NOT NULL,
      -- The job gives it out: it was asked for, or it differs from the one kept.
      listed   boolean NOT NULL,
      path     text,
      content  text REFERENCES contents,
      map      text REFERENCES contents,
      plain    text,
      inputs   text[] NOT NULL,
      causes   text[] NOT NULL,
      PRIMARY KEY (job, position)
    );

    -- The latest artefact of each target. inputs are what its generation read at the revision checked.
    CREATE TABLE outputs (
      context  integer NOT NULL REFERENCES contexts,
      target   text COLLATE "C" NOT NULL,
      state    text NOT NULL,
      checked  bigint NOT NULL,
      inputs   text[] NOT NULL,
      causes   text[] NOT NULL,
      job      uuid REFERENCES jobs,
      revision bigint,
      path     text,
      content  text REFERENCES contents,
      map      text REFERENCES contents,
      plain    text,
      PRIMARY KEY (context, target)
    );
    CREATE INDEX outputs_inputs ON outputs USING gin (inputs) WITH (fastupdate = off);
    CREATE INDEX outputs_outdated ON outputs (context, target) WHERE state <> 'current';
    CREATE INDEX outputs_job ON outputs (job);
  `,
  ),
];
