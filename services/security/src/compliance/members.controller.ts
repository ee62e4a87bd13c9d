import { CLASSIFY, readClassify, readPopulation } from '#compliance';
import {
  deleteSiteMember,
  listSiteMembers,
  LOCAL_REALM,
  readClassification,
  Refusal,
  setSiteMember,
  siteMemberChanged,
  type Classification,
  type RealmName,
  type SiteMember,
  type SiteMemberList,
  type SiteMemberName,
  type SiteMemberSet,
  type SiteMemberText,
} from '#contracts';
import { cleanText } from '#model';
import { Handles, Store, type Call } from '#platform';
import { Controller } from '@nestjs/common';
import { Guard } from '../decisions/guard';
import { RIGHTS } from '../decisions/rights';
import type { Realm } from '../realms/realm';
import { realmName, Realms } from '../realms/realms';
import { keeping, reading, recordOf } from './common';
import { membersOf } from './runs';

type MemberRow = Omit<SiteMember, 'realm' | 'time'> & { readonly time: Date };

const COLUMNS = 'member, text, entries, user_id AS user, time';
/** These list procedures and classes. */
const NOT_OF_IDS = ['TRUSTED', 'GLOBAL'];
const MAX_NAMED = 20;

@Controller()
export class SiteMembersController {
  constructor(
    private readonly store: Store,
    private readonly realms: Realms,
    private readonly guard: Guard,
  ) {}

  @Handles(listSiteMembers)
  async list(request: RealmName, call: Call): Promise<SiteMemberList> {
    const realm = realmName(request.realm);
    await this.guard.require(call, RIGHTS.realm(realm, 'READ'), 'list-site-members');
    const rows = await this.store.rows<MemberRow>(
      `SELECT ${COLUMNS} FROM site_members WHERE realm = $1 ORDER BY member`,
      [(await this.realms.read(realm)).id],
    );
    return { members: rows.map((row) => ({ realm, ...row, time: row.time.toISOString() })) };
  }

  @Handles(setSiteMember)
  async set(request: SiteMemberText, call: Call): Promise<SiteMemberSet> {
    const realm = await this.kept(call, request, 'set-site-member');
    const [member, text, { user }] = [request.member.toUpperCase(), cleanText(request.text), call.caller];
    const { entries, warnings } = reading(member, () => weighed(realm, member, text));
    return this.store.write(call, async (tx) => {
      const row = await tx.one<MemberRow>(
        `INSERT INTO site_members (realm, member, text, entries, user_id) VALUES ($1, $2, $3, $4, $5)
         ON CONFLICT (realm, member) DO UPDATE SET text = $3, entries = $4, user_id = $5, time = now()
         RETURNING ${COLUMNS}`,
        [realm.id, member, text, entries.length, user],
      );
      const description = `Set the site member ${member} of realm ${realm.name}`;
      await tx.audit(recordOf(call, 'set-site-member', realm.name, description, { member, entries }));
      await tx.publish(siteMemberChanged, { realm: realm.name, member, user });
      return { realm: realm.name, ...row, time: row.time.toISOString(), warnings };
    });
  }

  @Handles(deleteSiteMember)
  async delete(request: SiteMemberName, call: Call): Promise<SiteMemberName> {
    const { id, name: realm } = await this.kept(call, request, 'delete-site-member');
    const member = request.member.toUpperCase();
    return this.store.write(call, async (tx) => {
      const gone = await tx.rows('DELETE FROM site_members WHERE realm = $1 AND member = $2 RETURNING 1', [
        id,
        member,
      ]);
      if (gone.length === 0) throw new Refusal('not-found', `Realm ${realm} has no site member ${member}.`);
      const description = `Deleted the site member ${member} of realm ${realm}`;
      await tx.audit(recordOf(call, 'delete-site-member', realm, description, { member }));
      await tx.publish(siteMemberChanged, { realm, member, user: call.caller.user });
      return { realm, member };
    });
  }

  @Handles(readClassification)
  async classification(): Promise<Classification> {
    const members = await membersOf(this.store, await this.realms.read(LOCAL_REALM));
    const [pcipan, pcipancl, pciauth] = ['PCIPAN', 'PCIPANCL', 'PCIAUTH'].map((name) => {
      const text = members.get(name);
      return text === undefined ? undefined : [...readPopulation(text)];
    });
    return { classify: members.get(CLASSIFY), pcipan, pcipancl, pciauth };
  }

  private async kept(call: Call, { realm }: RealmName, action: string): Promise<Realm> {
    await this.guard.require(call, keeping(realmName(realm)), action);
    return this.realms.read(realmName(realm));
  }
}

/** What a member holds, and what in it is likely a slip. */
function weighed({ engine }: Realm, member: string, text: string): { entries: string[]; warnings: string[] } {
  const warning = (what: string, names: readonly string[]): string[] => {
    const more = names.length > MAX_NAMED ? ` and ${names.length - MAX_NAMED} more` : '';
    return names.length > 0
      ? [`The realm has no such ${what}: ${names.slice(0, MAX_NAMED).join(', ')}${more}.`]
      : [];
  };
  if (member === CLASSIFY) {
    const labels = readClassify(text);
    const classes = [...new Set(labels.map(({ className }) => className))];
    return {
      entries: labels.map(({ className, pattern, label }) => `${className} ${pattern} ${label}`),
      warnings: warning(
        'class',
        classes.filter(
          (name) => !(engine.name === 'racf' ? engine.records.classes.has(name) : engine.answers(name)),
        ),
      ),
    };
  }
  const entries = [...readPopulation(text)];
  const unknown = NOT_OF_IDS.includes(member) ? [] : entries.filter((id) => !engine.knows(id));
  return { entries, warnings: warning('user or group', unknown) };
}
