import { migration } from '#platform';

export const MIGRATIONS = [
  migration(
    'Alerts1797724801000',
    `
    -- A configuration as it is edited, as it was last verified, and as it was last refreshed.
    CREATE TABLE sets (
      name       text PRIMARY KEY,
      version    bigint NOT NULL DEFAULT 1,
      draft      json NOT NULL,
      verified   json,
      production json
    );
    CREATE TABLE site_alerts (
      id         text PRIMARY KEY,
      definition json NOT NULL
    );

    -- The one row that replicas share. running is the production set as it was last read. revision rises when
    -- judging must start afresh, and receivers when a destination or a feed changes.
    CREATE TABLE task (
      one       boolean PRIMARY KEY DEFAULT true CHECK (one),
      active    boolean NOT NULL DEFAULT true,
      debug     boolean NOT NULL DEFAULT false,
      set_name  text NOT NULL REFERENCES sets,
      running   json NOT NULL,
      refreshed timestamptz NOT NULL DEFAULT now(),
      revision  bigint NOT NULL DEFAULT 1,
      receivers bigint NOT NULL DEFAULT 1,
      outage    timestamptz
    );
    CREATE TABLE console (
      position bigint GENERATED ALWAYS AS IDENTITY PRIMARY KEY,
      feed     text NOT NULL,
      time     timestamptz NOT NULL DEFAULT now(),
      text     text NOT NULL
    );

    -- The last record judged. It moves in the transaction that stores the alerts and the counts.
    CREATE TABLE positions (
      stream   text PRIMARY KEY,
      position bigint NOT NULL,
      lost     bigint NOT NULL DEFAULT 0
    );
    CREATE TABLE counts (
      series text COLLATE "C" NOT NULL,
      ends   bigint NOT NULL,
      bucket json NOT NULL,
      PRIMARY KEY (series, ends)
    );
    CREATE TABLE snapshots (
      number   bigint GENERATED ALWAYS AS IDENTITY PRIMARY KEY,
      kind     text NOT NULL,
      taken    timestamptz NOT NULL DEFAULT now(),
      settings json NOT NULL
    );

    CREATE TABLE silences (
      number     bigint GENERATED ALWAYS AS IDENTITY PRIMARY KEY,
      matchers   json NOT NULL,
      comment    text NOT NULL,
      starts     timestamptz NOT NULL,
      ends       timestamptz NOT NULL,
      created_by text NOT NULL
    );
    CREATE INDEX silences_ends ON silences (ends);

    -- The columns from id to text repeat parts of facts, for searching.
    CREATE TABLE alerts (
      number       bigint GENERATED ALWAYS AS IDENTITY PRIMARY KEY,
      identity     text COLLATE "C" NOT NULL UNIQUE,
      id           text COLLATE "C" NOT NULL,
      severity     text NOT NULL,
      time         timestamptz NOT NULL,
      user_id      text,
      target       text,
      text         text NOT NULL,
      facts        json NOT NULL,
      raised       timestamptz NOT NULL DEFAULT clock_timestamp(),
      traceparent  text,
      silence      bigint,
      acknowledged json
    );
    CREATE INDEX alerts_id ON alerts (id, number);
    CREATE INDEX alerts_time ON alerts (time);
    CREATE INDEX alerts_open ON alerts (number) WHERE acknowledged IS NULL AND silence IS NULL;

    CREATE TABLE mail_lists (
      name        text PRIMARY KEY,
      description text,
      addresses   text[] NOT NULL DEFAULT '{}'
    );

    -- version changes whenever whoever sends must start again.
    CREATE TABLE destinations (
      name          text PRIMARY KEY,
      version       uuid NOT NULL DEFAULT gen_random_uuid(),
      settings      json NOT NULL,
      secret        text,
      failures      integer NOT NULL DEFAULT 0,
      failing_since timestamptz,
      error         text,
      delivered     timestamptz
    );

    -- A delivery outside any group has no group_key. round counts the repeats.
    CREATE TABLE deliveries (
      destination text NOT NULL REFERENCES destinations ON DELETE CASCADE,
      alert       bigint NOT NULL,
      state       text NOT NULL,
      group_key   text,
      queued      timestamptz NOT NULL DEFAULT now(),
      attempts    integer NOT NULL DEFAULT 0,
      round       integer NOT NULL DEFAULT 0,
      settled     timestamptz,
      delivered   timestamptz,
      error       text,
      repeats     boolean NOT NULL,
      PRIMARY KEY (destination, alert)
    );
    CREATE INDEX deliveries_alert ON deliveries (alert);
    CREATE INDEX deliveries_pending ON deliveries (destination, alert) WHERE state = 'pending';
    CREATE INDEX deliveries_failed ON deliveries (destination) WHERE state = 'failed';
    CREATE INDEX deliveries_repeats ON deliveries (destination, settled) WHERE repeats;
    CREATE TABLE groups (
      destination text NOT NULL REFERENCES destinations ON DELETE CASCADE,
      key         text NOT NULL,
      sent        timestamptz NOT NULL,
      PRIMARY KEY (destination, key)
    );

    CREATE TABLE feeds (LIKE destinations INCLUDING ALL, running boolean NOT NULL DEFAULT true);
    CREATE TABLE feed_positions (
      feed     text NOT NULL REFERENCES feeds ON DELETE CASCADE,
      source   text NOT NULL,
      position bigint NOT NULL,
      lost     bigint NOT NULL DEFAULT 0,
      PRIMARY KEY (feed, source)
    );
    CREATE TABLE checkpoints (
      number     bigint GENERATED ALWAYS AS IDENTITY PRIMARY KEY,
      checkpoint json NOT NULL
    );
  `,
  ),
];
