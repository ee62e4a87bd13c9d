import { migration } from './migration';

/** The tables that every service has in its own schema. */
export const PLATFORM_MIGRATION = migration(
  'Platform1797552000000',
  `
    CREATE TABLE outbox_channels (
      channel   text PRIMARY KEY,
      numbered  bigint NOT NULL DEFAULT 0,
      published bigint NOT NULL DEFAULT 0
    );
    INSERT INTO outbox_channels (channel) VALUES ('event'), ('audit');

    -- A row gets its sequence after it commits, so that numbers have no gap and writers share no lock.
    CREATE TABLE outbox (
      position    bigint GENERATED ALWAYS AS IDENTITY PRIMARY KEY,
      channel     text NOT NULL,
      sequence    bigint,
      id          uuid NOT NULL,
      subject     text NOT NULL,
      time        timestamptz NOT NULL DEFAULT clock_timestamp(),
      traceparent text,
      data        json NOT NULL
    );
    CREATE UNIQUE INDEX outbox_sequence ON outbox (channel, sequence) WHERE sequence IS NOT NULL;
    CREATE INDEX outbox_unnumbered ON outbox (channel, position) WHERE sequence IS NULL;

    CREATE TABLE consumer_positions (
      consumer text NOT NULL,
      producer text NOT NULL,
      sequence bigint NOT NULL DEFAULT 0,
      PRIMARY KEY (consumer, producer)
    );

    CREATE TABLE set_aside (
      consumer text NOT NULL,
      producer text NOT NULL,
      sequence bigint NOT NULL,
      event    json NOT NULL,
      error    text NOT NULL,
      time     timestamptz NOT NULL DEFAULT now(),
      PRIMARY KEY (consumer, producer, sequence)
    );

    CREATE TABLE idempotent_replies (
      user_id      text NOT NULL,
      key          text NOT NULL,
      request_hash text NOT NULL,
      reply        json,
      time         timestamptz NOT NULL DEFAULT now(),
      PRIMARY KEY (user_id, key)
    );
    CREATE INDEX idempotent_replies_time ON idempotent_replies (time);
  `,
);
