/** Read-only views for people who query the repository in SQL. Part of the first migration: never edit. */
export const PAF_VIEWS = `
  -- Each library with itself (distance 0) and its ancestors.
  CREATE VIEW paf_libraries AS
    WITH RECURSIVE chain (library, sees, distance) AS (
      SELECT code, code, 0 FROM libraries
      UNION ALL
      SELECT chain.library, parent, distance + 1 FROM chain JOIN libraries ON code = sees WHERE parent IS NOT NULL)
    SELECT * FROM chain;

  CREATE VIEW paf_sessions AS
    SELECT 'current' AS session, revision, 0 AS branch, NULL AS comment FROM timeline
    UNION ALL SELECT to_char(number, 'FM0000') || 'H', revision, 0, comment FROM sessions
    UNION ALL SELECT to_char(number, 'FM0000') || 'T', revision, number, comment FROM sessions;

  -- View C of every library in every session.
  CREATE VIEW paf_lines AS
    SELECT DISTINCT ON (l.library, v.session, v.type, v.entity, v.kind, v.key)
      l.library, v.session, v.type, v.entity, v.kind, v.key, v.library AS owner, v.revision, v.content, v.uses
    FROM paf_libraries l JOIN (
      SELECT s.session, v.* FROM paf_sessions s JOIN line_versions v ON v.content IS NOT NULL AND (
        v.branch > 0 AND v.branch = s.branch AND v.superseded IS NULL
        OR v.branch = 0 AND v.revision <= s.revision AND (v.superseded IS NULL OR v.superseded > s.revision)
          AND (s.branch = 0 OR NOT EXISTS (
            SELECT FROM line_versions o WHERE (o.entity, o.type, o.kind, o.key, o.library, o.branch)
              = (v.entity, v.type, v.kind, v.key, v.library, s.branch))))
    ) v ON v.library = l.sees COLLATE "C"
    ORDER BY l.library, v.session, v.type, v.entity, v.kind, v.key, l.distance;

  CREATE VIEW paf_entities AS
    SELECT library, session, type, entity AS code, owner, content->>'name' AS name, content
    FROM paf_lines WHERE kind = 'definition';

  CREATE VIEW paf_elements AS
    SELECT library, session, code, owner, name, content->>'format' AS format,
      coalesce(content->>'usage', 'display') AS usage, content->>'input' AS input, content->>'output' AS output,
      content->>'parent' AS parent
    FROM paf_entities WHERE type = 'E';

  CREATE VIEW paf_uses AS
    SELECT library, session, type, entity, kind, key, owner, unnest(uses) AS target FROM paf_lines;

  CREATE VIEW paf_journal AS
    SELECT r.number AS revision, r.time, r.library, r.session, r.branch AS test_session, r.procedure, r.user_id,
      r.product, r.change, r.record, v.type, v.entity, v.kind, v.key, v.previous AS before, v.content AS after
    FROM revisions r JOIN line_versions v ON v.revision = r.number;
`;
