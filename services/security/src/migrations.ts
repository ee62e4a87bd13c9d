import { migration } from '#platform';

export const MIGRATIONS = [
  migration(
    'Security1797552001000',
    `
    -- A user with no password is PROTECTED.
    CREATE TABLE users (
      realm         text NOT NULL,
      id            text NOT NULL,
      name          text,
      special       boolean NOT NULL DEFAULT false,
      auditor       boolean NOT NULL DEFAULT false,
      revoked       boolean NOT NULL DEFAULT false,
      password_hash text,
      created       timestamptz NOT NULL DEFAULT now(),
      PRIMARY KEY (realm, id)
    );

    CREATE TABLE profiles (
      realm text NOT NULL,
      class text NOT NULL,
      name  text NOT NULL,
      owner text NOT NULL,
      uacc  text NOT NULL DEFAULT 'NONE',
      PRIMARY KEY (realm, class, name)
    );

    CREATE TABLE permits (
      realm   text NOT NULL,
      class   text NOT NULL,
      profile text NOT NULL,
      id      text NOT NULL,
      access  text NOT NULL,
      PRIMARY KEY (realm, class, profile, id),
      FOREIGN KEY (realm, class, profile) REFERENCES profiles ON DELETE CASCADE
    );

    CREATE TABLE signing_keys (
      id          text PRIMARY KEY,
      private_key text NOT NULL,
      created     timestamptz NOT NULL DEFAULT now()
    );

    -- What is known of each token issued to a user. The token itself is never stored.
    CREATE TABLE tokens (
      id      uuid PRIMARY KEY,
      user_id text NOT NULL,
      issuer  text,
      created timestamptz NOT NULL DEFAULT now(),
      expires timestamptz NOT NULL,
      revoked boolean NOT NULL DEFAULT false
    );
  `,
  ),
];
