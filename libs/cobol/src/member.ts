export const MEMBER_NAME = /^[\w#@$][\w#@$-]{0,49}$/;

/** The name that a copybook has outside the repository. */
export interface MemberHeading {
  readonly name: string;
  /** Programs COPY it by that name, so it must also be stored under it. */
  readonly copied: boolean;
}

/** What follows the asterisk on the first line of a generated copybook. */
export function memberHeading({ name, copied }: MemberHeading): string {
  return `> ${copied ? 'Copied as' : 'Imported as'} ${name}`;
}

export function memberOf(copybook: string): MemberHeading | undefined {
  const [, verb, name = ''] = /^ {6}\*> (Copied|Imported) as (.*)/.exec(copybook) ?? [];
  return MEMBER_NAME.test(name) ? { name, copied: verb === 'Copied' } : undefined;
}
