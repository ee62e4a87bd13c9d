import { migration } from '#platform';

export const MIGRATIONS = [
  migration(
    'Logger1797552001000',
    `
    -- The started task, which all replicas share. logstream is null until it has first started.
    CREATE TABLE task (
      only_row       boolean PRIMARY KEY DEFAULT true CHECK (only_row),
      active         boolean NOT NULL DEFAULT false,
      debug          boolean NOT NULL DEFAULT false,
      logstream      text,
      expiry_minutes integer
    );
    INSERT INTO task DEFAULT VALUES;

    -- A row that is no longer refreshed tells of a crash.
    CREATE TABLE replicas (
      id   uuid PRIMARY KEY,
      seen timestamptz NOT NULL DEFAULT now()
    );

    CREATE TABLE logstreams (
      name  text PRIMARY KEY,
      model text
    );
    INSERT INTO logstreams (name) VALUES ('MODEL.CKXLOG');

    CREATE TABLE console (
      position bigint GENERATED ALWAYS AS IDENTITY PRIMARY KEY,
      time     timestamptz NOT NULL DEFAULT now(),
      text     text NOT NULL
    );

    -- A cleared ticket has an empty id until it expires, so that a deck offered late cannot bring back an older one.
    CREATE TABLE tickets (
      system      text NOT NULL,
      user_id     text NOT NULL,
      job         text NOT NULL,
      id          text NOT NULL,
      description text,
      set_at      timestamptz NOT NULL,
      referenced  timestamptz NOT NULL,
      PRIMARY KEY (system, user_id, job)
    );

    CREATE TABLE scripts (
      user_id text NOT NULL,
      name    text NOT NULL,
      deck    text NOT NULL,
      saved   timestamptz NOT NULL DEFAULT now(),
      PRIMARY KEY (user_id, name)
    );
  `,
  ),
];
