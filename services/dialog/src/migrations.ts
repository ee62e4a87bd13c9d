import { migration } from '#platform';

export const MIGRATIONS = [
  migration(
    'Dialogs1797638400000',
    `
    -- bundle is the generated text. Executables are made from it again after a restart.
    CREATE TABLE deployments (
      library text NOT NULL,
      dialog  text NOT NULL,
      id      uuid NOT NULL,
      summary json NOT NULL,
      bundle  json NOT NULL,
      PRIMARY KEY (library, dialog)
    );

    CREATE TABLE files (
      id            integer GENERATED ALWAYS AS IDENTITY PRIMARY KEY,
      library       text NOT NULL,
      name          text NOT NULL,
      record_length integer NOT NULL,
      key_offset    integer NOT NULL,
      key_length    integer NOT NULL,
      ebcdic        boolean NOT NULL,
      open          boolean NOT NULL DEFAULT true,
      UNIQUE (library, name)
    );

    -- key is the record's key in the file's collating sequence.
    CREATE TABLE records (
      file integer NOT NULL,
      key  bytea NOT NULL,
      data bytea NOT NULL,
      PRIMARY KEY (file, key)
    );
  `,
  ),
];
