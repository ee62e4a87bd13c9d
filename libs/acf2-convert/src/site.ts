import { GROUP_NAME } from '#racf';
import { refuse } from './refusal';

/** A site's own choices. */
export interface SiteRules {
  /** The fields of the UID string with their widths, such as DEPT/3, unless the input has an FDR record. */
  readonly uid?: readonly string[];
  /** The group above all that is converted. */
  readonly top?: string;
  /** Names with fields in braces, such as D#{DEPT}. The first that a logonid fills in is its default group. */
  readonly groups?: readonly string[];
  /** Better names for groups, by the name that they would get. */
  readonly rename?: Readonly<Record<string, string>>;
  /** RACF classes by resource type. */
  readonly classes?: Readonly<Record<string, string>>;
  /** The bit fields of logonids that stand for an application; CICS and IMS by default. */
  readonly applications?: readonly string[];
  /** What ALLOW without SERVICE becomes, and what WRITE does. */
  readonly allow?: 'READ' | 'ALTER';
  readonly write?: 'UPDATE' | 'CONTROL';
}

const isText =
  (pattern: RegExp) =>
  (value: unknown): boolean =>
    typeof value === 'string' && pattern.test(value);
const isList =
  (pattern: RegExp) =>
  (value: unknown): boolean =>
    Array.isArray(value) && value.every(isText(pattern));
const isTable = (value: unknown): value is Record<string, unknown> =>
  typeof value === 'object' && value !== null && !Array.isArray(value);
const isNames = (value: unknown): boolean => isTable(value) && Object.values(value).every(isText(GROUP_NAME));

const FORMS: Readonly<Record<keyof SiteRules, readonly [(value: unknown) => boolean, string]>> = {
  uid: [isList(/^[A-Z0-9@#$-]{1,8}\/\d\d?$/), 'a list of fields with widths, such as [DEPT/3, LID/8]'],
  top: [isText(GROUP_NAME), "a group's name in upper case"],
  groups: [
    isList(/^[A-Z0-9@#$]*(\{[A-Z0-9@#$-]+\}[A-Z0-9@#$]*)+$/),
    "a list of names with fields, such as ['D#{DEPT}']",
  ],
  rename: [isNames, "groups' names in upper case, by the names that they replace"],
  classes: [isNames, "classes' names in upper case, by resource type"],
  applications: [isList(GROUP_NAME), 'a list of bit fields'],
  allow: [isText(/^(READ|ALTER)$/), 'READ or ALTER'],
  write: [isText(/^(UPDATE|CONTROL)$/), 'UPDATE or CONTROL'],
};

/** Checks what a YAML or JSON file holds. */
export function siteRulesOf(data: unknown, file: string): SiteRules {
  const keys = Object.keys(FORMS).join(', ');
  if (!isTable(data))
    refuse({ file }, 'site', `The site's rules are a mapping with any of the keys ${keys}.`);
  for (const [key, value] of Object.entries(data)) {
    if (!Object.hasOwn(FORMS, key)) refuse({ file }, 'site', `${key} is not one of ${keys}.`);
    const [holds, expected] = FORMS[key as keyof SiteRules];
    if (!holds(value)) refuse({ file }, 'site', `${key} takes ${expected}.`);
  }
  return data;
}
