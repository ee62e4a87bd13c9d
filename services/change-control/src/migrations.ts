import { migration } from '#platform';

/** As `member` and `descending` in sql.ts give them, or PostgreSQL would not use these indexes. */
const m = (name: string): string => `(coalesce(data->>'${name}', '') COLLATE "C")`;
const down = (digits: string): string => `translate(${digits}, '0123456789', '9876543210')`;
const joined = (...parts: string[]): string => `(${parts.join(' || chr(1) || ')})`;

export const MIGRATIONS = [
  migration(
    'ChangeControl1797552001000',
    `
    -- Every table of DSMS. scope is the product for TOP, TPH and TAG. A label is kept as label:LANGUAGE.
    CREATE TABLE table_rows (
      name  text COLLATE "C" NOT NULL,
      scope text COLLATE "C" NOT NULL DEFAULT '',
      key   text COLLATE "C" NOT NULL,
      data  jsonb NOT NULL,
      PRIMARY KEY (name, scope, key)
    );

    -- Definitions, without their blank fields. By kind, the scope is: S none; E product/subsidiary;
    -- C product; X, which is change 999999, product; Q and R the owner.
    CREATE TABLE objects (
      id      bigint GENERATED ALWAYS AS IDENTITY PRIMARY KEY,
      kind    text COLLATE "C" NOT NULL,
      scope   text COLLATE "C" NOT NULL,
      code    text COLLATE "C" NOT NULL,
      edition integer NOT NULL DEFAULT 1,
      -- Of a site: the last relative number given to an event.
      events  integer NOT NULL DEFAULT 0,
      data    jsonb NOT NULL,
      UNIQUE (kind, scope, code)
    );
    CREATE INDEX objects_current ON objects (kind, scope, code) WHERE ${m('closed')} = '';
    CREATE INDEX objects_by_date ON objects (kind, scope, ${joined(down(m('entered')), down('code'))});
    CREATE INDEX objects_current_by_date ON objects (kind, scope, ${joined(down(m('entered')), down('code'))})
      WHERE ${m('closed')} = '';
    CREATE INDEX objects_by_external ON objects
      (kind, ${joined(m('externalDatabase'), m('externalProduct'), m('externalSubsidiary'), m('externalNumber'), 'code')})
      WHERE ${m('externalDatabase')} <> '';
    CREATE INDEX objects_status ON objects (kind, scope, ${m('status')}, code);
    CREATE INDEX objects_entered ON objects (kind, scope, ${m('entered')}, code);
    CREATE INDEX events_site ON objects (${m('site')}, scope, code) WHERE kind = 'E';
    CREATE INDEX events_change ON objects (${m('change')}, scope, code) WHERE kind = 'E';
    CREATE INDEX events_by_reference ON objects (scope, ${m('site')}, ${joined(m('reference'), down('code'))})
      WHERE kind = 'E';
    CREATE UNIQUE INDEX sites_short_code ON objects (${m('shortCode')}) WHERE kind = 'S' AND ${m('shortCode')} <> '';

    -- The lines under a definition: texts, contacts, concerned elements, the story, and so on.
    CREATE TABLE parts (
      object bigint NOT NULL REFERENCES objects ON DELETE CASCADE,
      part   text COLLATE "C" NOT NULL,
      key    text COLLATE "C" NOT NULL,
      data   jsonb NOT NULL,
      PRIMARY KEY (object, part, key)
    );
    CREATE INDEX parts_entity ON parts (${m('code')}, ${m('type')}) WHERE part IN ('elements', 'modified');

    -- A thesaurus is T, E/subsidiary or C/language.
    CREATE TABLE keywords (
      thesaurus text COLLATE "C" NOT NULL,
      word      text COLLATE "C" NOT NULL,
      kind      text NOT NULL DEFAULT '',
      principal text COLLATE "C",
      comment   text NOT NULL DEFAULT '',
      PRIMARY KEY (thesaurus, word),
      FOREIGN KEY (thesaurus, principal) REFERENCES keywords
    );
    CREATE INDEX keywords_principal ON keywords (thesaurus, principal) WHERE principal IS NOT NULL;

    -- scope and code repeat the object's, so that a search reads its results in order.
    CREATE TABLE keyword_uses (
      thesaurus text COLLATE "C" NOT NULL,
      word      text COLLATE "C" NOT NULL,
      scope     text COLLATE "C" NOT NULL,
      code      text COLLATE "C" NOT NULL,
      object    bigint NOT NULL REFERENCES objects,
      PRIMARY KEY (object, thesaurus, word),
      FOREIGN KEY (thesaurus, word) REFERENCES keywords
    );
    CREATE INDEX keyword_uses_order ON keyword_uses (thesaurus, word, scope, code DESC);

    CREATE TABLE last_searches (
      user_id text NOT NULL,
      screen  text NOT NULL,
      request jsonb NOT NULL,
      result  json NOT NULL,
      PRIMARY KEY (user_id, screen)
    );

    -- An approval counts while its revision is the last of the change's content.
    CREATE TABLE approvals (
      object   bigint NOT NULL REFERENCES objects,
      user_id  text NOT NULL,
      revision bigint NOT NULL,
      comment  text,
      time     timestamptz NOT NULL DEFAULT now(),
      -- The event approval.voided has been published.
      voided   boolean NOT NULL DEFAULT false,
      PRIMARY KEY (object, user_id)
    );

    CREATE TABLE journal (
      rank       bigint GENERATED ALWAYS AS IDENTITY PRIMARY KEY,
      time       timestamptz NOT NULL DEFAULT clock_timestamp(),
      user_id    text NOT NULL,
      product    text NOT NULL,
      subsidiary text NOT NULL,
      action     text NOT NULL,
      screen     text NOT NULL,
      key        text NOT NULL,
      part       text NOT NULL,
      record     uuid
    );
    CREATE INDEX journal_key ON journal (key, rank);

    INSERT INTO table_rows (name, key, data) VALUES
      ('SYS', '', '{"database": "PACW", "package": "AP", "release": "001", "site": "LOCAL", "subCode": "001"}'),
      ('TLA', 'E', '{"code": "E", "label:E": "English"}'),
      ('TPR', 'APP', '{"code": "APP", "label:E": "Applications"}'),
      ('TSU', 'HQ', '{"code": "HQ", "label:E": "Head office", "defaultLanguage": "E"}'),
      ('TRE', 'HQ', '{"code": "HQ", "label:E": "Head office"}'),
      ('TVE', 'AP////', '{"package": "AP", "label:E": "Applications"}'),
      ('TVE', 'AP/001///', '{"package": "AP", "release": "001", "label:E": "First release"}'),
      ('TUD', 'ADMIN', '{"user": "ADMIN", "title": "-", "name": "Administrator", "initial": "A", "language": "E"}'),
      ('TUG', 'ADMIN', '{"user": "ADMIN", "general": "4", "product": "APP", "changes": "5", "subsidiary": "HQ"}');
    INSERT INTO table_rows (name, key, data)
      SELECT 'TRA', 'APP/' || subsidiary, jsonb_build_object('product', 'APP', 'subsidiary', subsidiary,
        'first', '000001', 'last', '999998', 'alarm', '999980', 'next', '000001') FROM unnest(ARRAY['', 'HQ']) subsidiary;
    -- A code of asterisks holds, as its label, the code that is preset.
    INSERT INTO table_rows (name, key, data)
      SELECT name, type || '/' || code, jsonb_build_object('type', type, 'code', code, 'label:E', label) FROM (VALUES
        ('TTY', 'CE', 'B', 'Bug'), ('TTY', 'CE', 'I', 'Development'), ('TTY', 'CE', '**', 'B'),
        ('TGR', 'CE', 'B', 'Blocking'), ('TGR', 'CE', 'G', 'Serious'), ('TGR', 'CE', 'I', 'Important'),
        ('TGR', 'CE', 'D', 'Detail'), ('TGR', 'CE', '*', 'I'),
        ('TST', 'C', 'AP', 'To analyse'), ('TST', 'C', 'PD', 'Pending'), ('TST', 'C', '**', 'AP'),
        ('TST', 'E', 'PP', 'In progress'), ('TST', 'E', 'GG', 'Became a change'), ('TST', 'E', '**', 'PP'),
        ('TST', 'S', 'OO', 'Operating'), ('TST', 'S', 'C', 'Closed'), ('TST', 'S', '**', 'OO')
      ) AS codes (name, types, code, label), regexp_split_to_table(types, '') type;
    INSERT INTO objects (kind, scope, code, data) VALUES
      ('X', 'APP', '999999', '{"number": "999999", "title": "Emergency"}'),
      ('S', '', 'LOCAL*001', '{"code": "LOCAL", "subCode": "001", "subsidiary": "HQ", "status": "OO", "region": "HQ",
        "language": "E", "name": "This installation", "telephone": "-"}');
  `,
  ),
];
