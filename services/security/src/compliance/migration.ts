import { migration } from '#platform';

export const COMPLIANCE_MIGRATION = migration(
  'Compliance1797552009000',
  `
  -- CLASSIFY and the populations.
  CREATE TABLE site_members (
    realm   uuid NOT NULL REFERENCES realms ON DELETE CASCADE,
    member  text NOT NULL,
    text    text NOT NULL,
    entries integer NOT NULL,
    user_id text NOT NULL,
    time    timestamptz NOT NULL DEFAULT now(),
    PRIMARY KEY (realm, member)
  );

  -- The outcome is written last, in the transaction that writes the findings.
  CREATE TABLE compliance_runs (
    run      bigint GENERATED ALWAYS AS IDENTITY PRIMARY KEY,
    realm    uuid NOT NULL REFERENCES realms ON DELETE CASCADE,
    standard text NOT NULL,
    user_id  text NOT NULL,
    time     timestamptz NOT NULL DEFAULT clock_timestamp(),
    previous bigint,
    outcome  json
  );
  CREATE INDEX compliance_runs_realm ON compliance_runs (realm, standard, run);

  -- The position orders a run's findings by rule, then by result, then as they were found.
  CREATE TABLE compliance_findings (
    run      bigint NOT NULL REFERENCES compliance_runs ON DELETE CASCADE,
    position bigint NOT NULL,
    rule     text NOT NULL,
    result   text NOT NULL,
    changed  boolean NOT NULL,
    finding  json NOT NULL,
    PRIMARY KEY (run, position)
  );

  -- Nothing tells which of the study realms so far came from an unload, so none has options that can be trusted.
  UPDATE realms SET settings = settings || '{"imported": true}' WHERE name <> 'local';
`,
);
