import { migration } from '#platform';

export const IMS_MIGRATION = migration(
  'Ims1797552020000',
  `
    -- Each write gives a new revision, so that a replica reads the rules only when they have changed.
    -- Their passwords are hashes.
    CREATE TABLE ims_systems (
      realm      uuid NOT NULL REFERENCES realms ON DELETE CASCADE,
      name       text NOT NULL,
      revision   uuid NOT NULL DEFAULT gen_random_uuid(),
      parameters text NOT NULL,
      rules      json NOT NULL,
      PRIMARY KEY (realm, name)
    );

    CREATE TABLE recons (
      realm uuid NOT NULL REFERENCES realms ON DELETE CASCADE,
      name  text NOT NULL,
      mode  text NOT NULL,
      hlq   text CHECK ((hlq IS NULL) = (mode = 'NONE')),
      PRIMARY KEY (realm, name)
    );
  `,
);
