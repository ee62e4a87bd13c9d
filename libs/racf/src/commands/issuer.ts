import type { AccessLevel } from '#saf';
import { isRevoked } from '../calendar';
import type { Database } from '../database';
import { authorize } from '../decide/authorize';
import { listedEntry } from '../decide/profile-steps';
import { anchorsOf, scopedGroup } from '../decide/scope';
import {
  AUTHORITIES,
  connectionOf,
  DATASET,
  firstQualifier,
  rankOf,
  ROOT_GROUP,
  type Attribute,
  type Authority,
  type Group,
  type Profile,
  type User,
} from '../model';

/** Who issues commands: a user of the database, or a `steward` from outside it, who has SPECIAL and AUDITOR. */
export interface IssuerName {
  readonly id: string;
  readonly steward?: boolean;
}

/** What an issuer may do, as the database stands when a command starts. */
export class Issuer {
  readonly id: string;
  readonly user: User | undefined;
  readonly group: string;
  readonly special: boolean;
  readonly auditor: boolean;

  constructor(
    private readonly db: Database,
    { id, steward = false }: IssuerName,
  ) {
    this.id = id;
    this.user = steward ? undefined : db.users.get(id);
    this.group = this.user?.defaultGroup ?? ROOT_GROUP;
    this.special = steward || this.user?.special === true;
    this.auditor = steward || this.user?.auditor === true;
  }

  /** Has the attribute for the whole system, or in a group whose scope holds what one of those ids owns. */
  has(attribute: Attribute, ...owners: string[]): boolean {
    if (attribute === 'operations' ? this.user?.operations : this[attribute]) return true;
    return this.user !== undefined && scopedGroup(this.db, this.user, attribute, owners) !== undefined;
  }

  hasInSomeGroup(attribute: Attribute): boolean {
    return this.user?.connections.some((each) => each[attribute] && !isRevoked(each, this.db.now)) ?? false;
  }

  audits(...owners: string[]): boolean {
    return this.user?.roaudit === true || this.has('auditor', ...owners);
  }

  hasClauth(className: string): boolean {
    const positOf = (name: string): string => this.db.classes.get(name)?.descriptor.posit ?? name;
    return this.special || (this.user?.clauth?.some((name) => positOf(name) === positOf(className)) ?? false);
  }

  hasAuthority(group: string, needed: Authority): boolean {
    const connection = this.user && connectionOf(this.user, group);
    if (!connection || isRevoked(connection, this.db.now)) return false;
    return AUTHORITIES.indexOf(connection.authority) >= AUTHORITIES.indexOf(needed);
  }

  /** A user's group-level scope is that of the group which owns the user. */
  overUser(user: User, attribute: Attribute = 'special'): boolean {
    return this.has(attribute, user.id);
  }

  ownsUser(user: User): boolean {
    return user.owner === this.id || this.overUser(user);
  }

  ownsGroup(group: Group): boolean {
    return group.owner === this.id || this.has('special', group.name);
  }

  /** Owns the group, or is connected to it with that authority. */
  mayInGroup(group: Group, authority: Authority): boolean {
    return this.ownsGroup(group) || this.hasAuthority(group.name, authority);
  }

  ownsProfile(profile: Profile): boolean {
    if (profile.class === DATASET && firstQualifier(profile.name) === this.id) return true;
    return profile.owner === this.id || this.has('special', ...anchorsOf(profile));
  }

  /** ALTER gives the right to administer a profile only if it is discrete. */
  administers(profile: Profile): boolean {
    return this.ownsProfile(profile) || (!profile.generic && this.holds(profile, 'ALTER'));
  }

  /** May see the access list. */
  reviews(profile: Profile): boolean {
    if (this.administers(profile) || this.audits(...anchorsOf(profile))) return true;
    const honoured = this.db.classes.get(profile.class)?.descriptor.operations ?? false;
    return honoured && this.has('operations', ...anchorsOf(profile));
  }

  lists(profile: Profile): boolean {
    return this.reviews(profile) || this.holds(profile, 'READ');
  }

  listsUser(user: User): boolean {
    return (
      user.id === this.id || this.ownsUser(user) || this.audits(user.id) || this.mayUse('IRR.LISTUSER', user)
    );
  }

  listsGroup(group: Group): boolean {
    return this.mayInGroup(group, 'CONNECT') || this.audits(group.name);
  }

  /** The help desk's rights, in class FACILITY. They never reach a user with a system attribute. */
  mayUse(resource: string, target: User, access: AccessLevel = 'READ'): boolean {
    if (target.special || target.operations || target.auditor || target.roaudit) return false;
    return authorize(this.db, { user: this.id, class: 'FACILITY', resource, access }).saf === 0;
  }

  /** What the profile's standard list, or else its UACC, gives the issuer. */
  levelIn(profile: Profile): string {
    const entry = this.user && listedEntry(this.db, profile.access, this.user, this.group);
    return entry?.level ?? (this.user?.restricted ? 'NONE' : profile.uacc);
  }

  private holds(profile: Profile, level: AccessLevel): boolean {
    return rankOf(this.levelIn(profile)) >= rankOf(level);
  }
}
