import { migration } from '#platform';

export const MIGRATIONS = [
  migration(
    'Generation1797552001000',
    `
    -- A job reads its library at one revision. A worker holds it for as long as it renews the lease.
    CREATE TABLE jobs (
      id            uuid PRIMARY KEY,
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
      attempt       integer NOT NULL DEFAULT 0,
      leased_until  timestamptz,
      done          integer NOT NULL DEFAULT 0,
      total         integer NOT NULL DEFAULT 0,
      diagnostics   json NOT NULL DEFAULT '[]',
      created       timestamptz NOT NULL
    );
    CREATE INDEX jobs_unfinished ON jobs (created) WHERE state IN ('queued', 'running');

    -- Texts and source maps, each kept once however many jobs gave it.
    CREATE TABLE contents (
      sha256 text PRIMARY KEY,
      text   text NOT NULL
    );

    CREATE TABLE artefacts (
      job      uuid NOT NULL REFERENCES jobs,
      position integer NOT NULL,
      type     text NOT NULL,
      code     text NOT NULL,
      path     text NOT NULL,
      content  text NOT NULL REFERENCES contents,
      map      text NOT NULL REFERENCES contents,
      PRIMARY KEY (job, position)
    );
  `,
  ),
];
