import { migration } from '#platform';

export const SUBSCRIBERS_MIGRATION = migration(
  'Subscribers1797552012000',
  `
    -- The token's row holds the user and the expiry, so whatever ends a user's tokens ends these too.
    CREATE TABLE subscribers (
      position bigint GENERATED ALWAYS AS IDENTITY PRIMARY KEY,
      name     text NOT NULL UNIQUE,
      key      text NOT NULL,
      token    uuid NOT NULL REFERENCES tokens (id) ON DELETE CASCADE
    );
  `,
);
