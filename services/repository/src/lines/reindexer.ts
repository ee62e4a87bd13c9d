import type { Line } from '#model';
import { Store } from '#platform';
import { Injectable, type OnModuleInit } from '@nestjs/common';
import { usesOf } from './draft';

/** Raise it when `referencesOf` finds more or less than it did. */
const REFERENCE_RULES = 1;
const PAGE = 5000;

/** Finds the cross-references of every line version again when a release has changed the rules. */
@Injectable()
export class Reindexer implements OnModuleInit {
  constructor(private readonly store: Store) {}

  async onModuleInit(): Promise<void> {
    await this.store.transaction(async (tx) => {
      const claimed = await tx.rows(
        'UPDATE timeline SET reference_rules = $1 WHERE reference_rules < $1 RETURNING session',
        [REFERENCE_RULES],
      );
      if (claimed.length === 0) return;
      await tx.rows(
        'DECLARE versions CURSOR FOR SELECT ctid::text, type, entity, kind, key, content FROM line_versions WHERE content IS NOT NULL',
      );
      for (let more = true; more;) {
        const page = await tx.rows<Line & { ctid: string }>(`FETCH ${PAGE} FROM versions`);
        await tx.rows(
          `UPDATE line_versions SET uses = string_to_array(nullif(found.uses, ''), ' ')
           FROM unnest($1::tid[], $2::text[]) AS found (place, uses) WHERE ctid = found.place`,
          [page.map((line) => line.ctid), page.map((line) => usesOf(line).join(' '))],
        );
        more = page.length === PAGE;
      }
      await tx.rows('CLOSE versions');
      await tx.rows('DELETE FROM entity_uses');
      await tx.rows('INSERT INTO entity_uses SELECT DISTINCT unnest(uses), type, entity FROM line_versions');
    });
  }
}
