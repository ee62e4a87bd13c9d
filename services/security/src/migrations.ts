import { migration } from '#platform';
import { COMPLIANCE_MIGRATION } from './compliance/migration';
import { IMS_MIGRATION } from './ims/migration';
import { SUBSCRIBERS_MIGRATION } from './subscribers/migration';

export const MIGRATIONS = [
  migration(
    'Security1797552001000',
    `
    -- A realm is one security database. Each write locks its row and raises its version.
    CREATE TABLE realms (
      id       uuid PRIMARY KEY DEFAULT gen_random_uuid(),
      name     text NOT NULL UNIQUE,
      product  text NOT NULL DEFAULT 'racf',
      version  bigint NOT NULL DEFAULT 0,
      settings jsonb NOT NULL DEFAULT '{}',
      creator  text NOT NULL,
      created  timestamptz NOT NULL DEFAULT now()
    );

    -- The product's records, each with the version that last wrote it, so that a replica reads only what is
    -- new. A deleted record keeps its row, with no value.
    CREATE TABLE records (
      realm   uuid NOT NULL REFERENCES realms ON DELETE CASCADE,
      kind    text NOT NULL,
      key     text NOT NULL,
      version bigint NOT NULL,
      value   json,
      PRIMARY KEY (realm, kind, key)
    );
    CREATE INDEX records_version ON records (realm, version);

    -- Levels that Pacbase or Pactable keeps itself, in place of profiles.
    CREATE TABLE product_levels (
      product text NOT NULL,
      user_id text NOT NULL,
      code    text NOT NULL,
      level   smallint NOT NULL CHECK (level BETWEEN 0 AND 4),
      PRIMARY KEY (user_id, product, code)
    );

    CREATE TABLE signing_keys (
      id          text PRIMARY KEY,
      position    bigint GENERATED ALWAYS AS IDENTITY,
      private_key text NOT NULL,
      created     timestamptz NOT NULL DEFAULT now()
    );

    -- What is known of each token issued to a user. The token itself is never stored.
    CREATE TABLE tokens (
      id       uuid PRIMARY KEY,
      position bigint GENERATED ALWAYS AS IDENTITY UNIQUE,
      user_id  text NOT NULL,
      issuer   text,
      kind     text NOT NULL,
      name     text,
      key_id   text NOT NULL,
      created  timestamptz NOT NULL DEFAULT now(),
      expires  timestamptz NOT NULL,
      revoked  boolean NOT NULL DEFAULT false
    );
    CREATE INDEX tokens_user ON tokens (user_id, position);
  `,
  ),
  migration(
    'Commands1797552002000',
    `
    -- Commands that have run, masked, until the command logger has answered for them.
    CREATE TABLE offers (
      position bigint GENERATED ALWAYS AS IDENTITY PRIMARY KEY,
      created  timestamptz NOT NULL DEFAULT clock_timestamp(),
      batch    json NOT NULL
    );

    CREATE TABLE queued_decks (
      number   bigint GENERATED ALWAYS AS IDENTITY PRIMARY KEY,
      state    text NOT NULL,
      user_id  text NOT NULL,
      issuer   text,
      deck     text NOT NULL,
      reason   text,
      ticket   json,
      starts   timestamptz,
      ends     timestamptz,
      approver text,
      commands json
    );
    CREATE INDEX queued_decks_open ON queued_decks (number) WHERE state IN ('held', 'awaiting-approval', 'scheduled');
  `,
  ),
  COMPLIANCE_MIGRATION,
  SUBSCRIBERS_MIGRATION,
  IMS_MIGRATION,
];
