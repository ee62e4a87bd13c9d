import { GROUP_NAME, ROOT_GROUP, USER_ID } from '#racf';
import type { Finding } from '#saf';
import { refuse } from '../input-error';
import { SCRIPT_LTERMS, type ResourceType } from '../names';
import { addTo, EVERY, keyOf, type AgnType, type Matrix } from '../smu/matrix';
import { everyone, type Site } from './site';

export interface Choices {
  /** Permits hold only at the terminals that SMU named. */
  readonly keepTerminals?: boolean;
  /** What SMU does not name gets a profile that refuses, in each class that regions or programs are checked in. */
  readonly protectRest?: boolean;
}

export interface PlannedProfile {
  readonly type: ResourceType;
  readonly name: string;
  /** Set for a grouping profile. */
  readonly members?: readonly string[];
  uacc: 'NONE' | 'READ';
  reverify: boolean;
  /** By node, or by ANYWHERE, those who get READ. */
  readonly permits: Map<string, Set<string>>;
}

export const ANYWHERE = '';
export const REST = '**';
const AGN_TYPES: readonly AgnType[] = ['PROGRAM', 'TRANSACT', 'TERMINAL'];

/** By `keyOf`, the first line that speaks of each thing that the input names. */
export function linesOf({ rules }: Matrix): Map<string, number> {
  const lines = new Map<string, number>();
  for (const rule of rules) {
    const keys =
      rule.kind === 'operator'
        ? [keyOf('TRANSACT', rule.transaction), keyOf('COMMAND', rule.command)]
        : rule.kind === 'agn'
          ? [keyOf('AGN', rule.agn)]
          : [rule.kind === 'sign' ? keyOf('STERM', rule.node) : keyOf(rule.type, rule.name)];
    for (const key of keys) if (!lines.has(key)) lines.set(key, rule.line);
  }
  return lines;
}

export function split(key: string): [type: ResourceType | 'PTERM', name: string] {
  return key.split(' ') as [ResourceType | 'PTERM', string];
}

/** The users, groups and profiles that take SMU's place. */
export class Plan {
  readonly findings: Finding[] = [];
  readonly lines: ReadonlyMap<string, number>;
  /** Those that the site names, and the script's. */
  readonly users: Set<string>;
  /** Transactions or commands, as users. */
  readonly standIns = new Set<string>();
  /** By AGN, its group. */
  readonly groups = new Map<string, string>();
  readonly profiles = new Map<string, PlannedProfile>();
  /** The transactions whose definitions get the site's AOI setting. */
  readonly operators = new Set<string>();
  /** The LTERMs of timed scripts that the input names. */
  readonly scripts: ReadonlySet<string>;
  private readonly taken: Set<string>;

  constructor(
    readonly matrix: Matrix,
    readonly site: Site,
    private readonly choices: Choices,
  ) {
    this.lines = linesOf(matrix);
    this.scripts = new Set(
      SCRIPT_LTERMS.filter((name) =>
        matrix.rules.some((rule) => rule.kind === 'terminal' && rule.lterm === name),
      ),
    );
    this.users = new Set([site.terminals, site.passwords, site.regions].flatMap(everyone));
    if (this.scripts.size > 0) this.users.add(site.scriptUser);
    const groups = new Set([ROOT_GROUP, site.group, ...site.existingGroups]);
    const both = [...this.users, ...site.existingUsers].find((id) => groups.has(id));
    if (both !== undefined) refuse('site', `${both} cannot be both a user and a group.`);
    this.taken = new Set([...groups, ...this.users, ...site.existingUsers]);

    this.planInput();
    const issueAll = this.planOperators();
    const holdAll = this.planRegions();
    for (const [type] of [...issueAll, ...holdAll]) this.profile(type, REST);
    // A more specific profile would hide **.
    for (const [type, id] of [...issueAll, ...holdAll])
      for (const profile of this.profiles.values())
        if (profile.type === type) addTo(profile.permits, ANYWHERE, [id]);
  }

  nodeOf(lterm: string): string {
    return this.site.nodes.get(lterm) ?? lterm;
  }

  private note(key: string, code: string, message: string): void {
    this.findings.push({ line: this.lines.get(key), code, message });
  }

  private profile(type: ResourceType, name: string): PlannedProfile {
    const key = keyOf(type, name);
    const profile = this.profiles.get(key) ?? {
      type,
      name,
      uacc: 'NONE',
      reverify: false,
      permits: new Map(),
    };
    this.profiles.set(key, profile);
    return profile;
  }

  /** Whoever passes both the password and the terminal test is permitted. */
  private planInput(): void {
    const { matrix, site } = this;
    const unmanned = new Set<string>();
    for (const key of new Set([...matrix.passwords.keys(), ...matrix.terminals.keys()])) {
      const [type, name] = split(key);
      if (type === 'PTERM') {
        this.note(
          key,
          'pterm',
          `IMS asks RACF nothing when ${key} is locked. Limit /LOCK and /UNLOCK themselves; classes TERMINAL and GTERMINL guard only signing on.`,
        );
        continue;
      }
      const profile = this.profile(type, name);
      const holders = matrix.passwords.has(key) ? (site.passwords.get(key) ?? new Set<string>()) : undefined;
      if (holders) {
        profile.reverify = type === 'COMMAND' || type === 'TRANSACT';
        const instead = profile.reverify ? 'Permitted users repeat their own.' : 'A permit takes its place.';
        const nobody = 'The site file does not say who knows it, so nobody is permitted.';
        this.note(
          key,
          'password',
          `The password of ${key} is discarded. ${holders.size > 0 ? instead : nobody}`,
        );
      }
      const lterms = matrix.terminals.get(key);
      if (!lterms) addTo(profile.permits, ANYWHERE, holders);
      for (const lterm of lterms ?? []) {
        const script = SCRIPT_LTERMS.includes(lterm);
        const users = [...(script ? [site.scriptUser] : (site.terminals.get(lterm) ?? []))];
        const where = this.choices.keepTerminals && !script ? this.nodeOf(lterm) : ANYWHERE;
        addTo(
          profile.permits,
          where,
          users.filter((id) => holders?.has(id) ?? true),
        );
        if (users.length > 0 || unmanned.has(lterm)) continue;
        unmanned.add(lterm);
        this.note(
          key,
          'terminal',
          `The site file does not say who works at ${lterm}, so its rights go to nobody.`,
        );
      }
    }
  }

  private standIn(id: string, key: string): boolean {
    if (this.standIns.has(id)) return true;
    if (this.taken.has(id) || !USER_ID.test(id)) {
      const why = this.taken.has(id) ? 'is the name of a user or group already' : 'cannot be a user id';
      this.note(
        key,
        'clash',
        `AOI=${this.site.aoi} needs ${key} as a user, but ${id} ${why}. It is given no commands.`,
      );
      return false;
    }
    this.taken.add(id);
    this.standIns.add(id);
    return true;
  }

  /** Gives those who may issue every command. */
  private planOperators(): [ResourceType, string][] {
    const { operators } = this.matrix;
    if (this.site.aoi === 'CMD') {
      const named = new Set([...operators.values()].flatMap((commands) => [...commands]));
      const usable = [...named].filter(
        (code) => code !== EVERY && this.standIn(code, keyOf('COMMAND', code)),
      );
      for (const [transaction, commands] of operators) {
        this.operators.add(transaction);
        const permitted = usable.filter((code) => this.matrix.mayIssue(transaction, code));
        addTo(this.profile('TRANSACT', transaction).permits, ANYWHERE, permitted);
        if (commands.has(EVERY))
          this.note(
            keyOf('TRANSACT', transaction),
            'every-command',
            `AOI=CMD has nothing for TCOMMAND *, so ${transaction} gets only the commands that the input names.`,
          );
      }
      return [];
    }
    for (const [transaction, commands] of operators) {
      if (!this.standIn(transaction, keyOf('TRANSACT', transaction))) continue;
      this.operators.add(transaction);
      for (const code of commands)
        if (code !== EVERY) addTo(this.profile('COMMAND', code).permits, ANYWHERE, [transaction]);
    }
    // IMS allows a command that has no profile. Stand-ins are RESTRICTED, so this one stops them alone.
    if (this.operators.size > 0)
      this.profile('COMMAND', REST).uacc = this.choices.protectRest ? 'NONE' : 'READ';
    return [...this.operators].filter((id) => operators.get(id)?.has(EVERY)).map((id) => ['COMMAND', id]);
  }

  /** Gives the groups that may use everything of a type. */
  private planRegions(): [ResourceType, string][] {
    const holdAll: [ResourceType, string][] = [];
    for (const [agn, members] of this.matrix.agns) {
      const group = this.groupFor(agn);
      if (!this.site.regions.get(agn)?.size)
        this.note(
          keyOf('AGN', agn),
          'region',
          `The site file does not say whose regions use AGN ${agn}, so group ${group} is empty.`,
        );
      for (const type of AGN_TYPES) {
        if (this.choices.protectRest) this.profile(type, REST);
        if (members.has(keyOf(type, EVERY))) holdAll.push([type, group]);
        const names = [...members]
          .map(split)
          .flatMap(([own, name]) => (own === type && name !== EVERY ? name : []));
        // No name may be protected in both a member class and its grouping class.
        const rest = names.filter((name) => !this.profiles.has(keyOf(type, name)));
        for (const own of names.map((name) => this.profiles.get(keyOf(type, name))))
          if (own) addTo(own.permits, ANYWHERE, [group]);
        if (rest.length === 0) continue;
        const permits = new Map([[ANYWHERE, new Set([group])]]);
        this.profiles.set(keyOf(`AGN ${type}`, agn), {
          type,
          name: agn,
          members: rest,
          uacc: 'NONE',
          reverify: false,
          permits,
        });
      }
    }
    return holdAll;
  }

  private groupFor(agn: string): string {
    let group = agn;
    const isFree = (): boolean =>
      GROUP_NAME.test(group) && !this.taken.has(group) && (group === agn || !this.matrix.agns.has(group));
    for (let number = 1; !isFree(); number += 1) group = `AGN${number}`;
    if (group !== agn)
      this.note(
        keyOf('AGN', agn),
        'clash',
        `${agn} is taken, or cannot name a group, so its group is ${group}.`,
      );
    this.taken.add(group);
    this.groups.set(agn, group);
    return group;
  }
}
