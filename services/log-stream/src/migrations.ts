import { migration } from '#platform';

export const MIGRATIONS = [
  migration(
    'Streams1797552001000',
    `
    -- Writers take turns on a stream's row. edge is the tree's right edge, and clock the last arrival.
    CREATE TABLE streams (
      name           text PRIMARY KEY,
      size           bigint NOT NULL DEFAULT 0,
      edge           bytea NOT NULL DEFAULT '',
      last_hash      bytea,
      clock          timestamptz NOT NULL DEFAULT 'epoch',
      expired        bigint NOT NULL DEFAULT 0,
      retention_days integer CHECK (retention_days > 0)
    );
    INSERT INTO streams (name) VALUES ('events'), ('commands');

    -- body is the record exactly as hashed. The columns from time to ticket repeat parts of it for
    -- searching, text in upper case. Retention empties them and the body.
    CREATE TABLE records (
      number    bigint NOT NULL,
      arrived   timestamptz NOT NULL,
      time      timestamptz,
      event     integer,
      user_id   text COLLATE "C",
      resource  text COLLATE "C",
      ticket    text COLLATE "C",
      stream    text COLLATE "C" NOT NULL,
      id        text COLLATE "C" NOT NULL,
      leaf_hash bytea NOT NULL,
      body      text,
      PRIMARY KEY (stream, number),
      UNIQUE (id, stream)
    );
    CREATE INDEX records_time ON records (time);
    CREATE INDEX records_user ON records (user_id, time);
    CREATE INDEX records_event ON records (event, time) WHERE event IS NOT NULL;
    CREATE INDEX records_resource ON records (resource) WHERE resource IS NOT NULL;
    CREATE INDEX records_ticket ON records (ticket) WHERE ticket IS NOT NULL;

    -- The hashes of complete subtrees, at every fourth level.
    CREATE TABLE nodes (
      stream text COLLATE "C" NOT NULL,
      level  integer NOT NULL,
      index  bigint NOT NULL,
      hash   bytea NOT NULL,
      PRIMARY KEY (stream, level, index)
    );

    -- The latest checkpoint of each stream, and the public key under which it is signed.
    CREATE TABLE checkpoints (
      stream text PRIMARY KEY,
      key    text,
      note   text
    );
    INSERT INTO checkpoints (stream) SELECT name FROM streams;

    CREATE FUNCTION log_clock() RETURNS timestamptz LANGUAGE sql AS 'SELECT clock_timestamp()';

    -- How many records arrived before a time. Arrivals never go back, so halving needs no index of its own.
    CREATE FUNCTION arrived_before(wanted text, moment timestamptz) RETURNS bigint LANGUAGE plpgsql STABLE
    SET search_path FROM CURRENT AS $$
    DECLARE
      low bigint := 0;
      high bigint := (SELECT size FROM streams WHERE name = wanted);
      middle bigint;
    BEGIN
      WHILE low < high LOOP
        middle := (low + high + 1) / 2;
        IF (SELECT arrived < moment FROM records WHERE stream = wanted AND number = middle)
          THEN low := middle; ELSE high := middle - 1;
        END IF;
      END LOOP;
      RETURN low;
    END $$;

    CREATE FUNCTION refuse_change() RETURNS trigger LANGUAGE plpgsql AS
      $$ BEGIN RAISE EXCEPTION 'log records are never changed or removed'; END $$;
    CREATE TRIGGER append_only BEFORE DELETE OR TRUNCATE ON records
      FOR EACH STATEMENT EXECUTE FUNCTION refuse_change();
    CREATE TRIGGER append_only BEFORE UPDATE OR DELETE OR TRUNCATE ON nodes
      FOR EACH STATEMENT EXECUTE FUNCTION refuse_change();
    CREATE TRIGGER append_only BEFORE DELETE OR TRUNCATE ON streams
      FOR EACH STATEMENT EXECUTE FUNCTION refuse_change();
    CREATE TRIGGER only_forward BEFORE UPDATE ON streams FOR EACH ROW
      WHEN (NEW.size < OLD.size OR NEW.expired < OLD.expired OR (NEW.size = OLD.size AND NEW.edge <> OLD.edge))
      EXECUTE FUNCTION refuse_change();

    CREATE FUNCTION only_expire() RETURNS trigger LANGUAGE plpgsql SET search_path FROM CURRENT AS $$
    BEGIN
      IF (NEW.stream, NEW.number, NEW.id, NEW.arrived, NEW.leaf_hash) = (OLD.stream, OLD.number, OLD.id, OLD.arrived, OLD.leaf_hash)
        AND (NEW.time, NEW.event, NEW.user_id, NEW.resource, NEW.ticket, NEW.body) IS NULL
        AND EXISTS (SELECT FROM streams WHERE name = OLD.stream AND OLD.number <= expired
                    AND OLD.arrived < log_clock() - retention_days * interval '24 hours')
      THEN RETURN NEW; END IF;
      RAISE EXCEPTION 'log records are never changed or removed';
    END $$;
    CREATE TRIGGER only_expire BEFORE UPDATE ON records FOR EACH ROW EXECUTE FUNCTION only_expire();

    -- The pages of CARLa output that wait for their reader. wanted is the page last asked for.
    CREATE UNLOGGED TABLE carla_runs (
      id      uuid PRIMARY KEY,
      user_id text NOT NULL,
      streams text[] NOT NULL,
      wanted  bigint NOT NULL DEFAULT 0,
      asked   timestamptz NOT NULL DEFAULT now(),
      alive   timestamptz NOT NULL DEFAULT now()
    );
    CREATE UNLOGGED TABLE carla_pages (
      run    uuid NOT NULL REFERENCES carla_runs ON DELETE CASCADE,
      number bigint NOT NULL,
      page   text NOT NULL,
      PRIMARY KEY (run, number)
    );
  `,
  ),
];
