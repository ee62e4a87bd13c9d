/** After the asterisk on the first line of a copybook that programs COPY by another name than its code. */
export const MEMBER_HEADING = '> Copied as ';

export const MEMBER_NAME = /^[\w#@$][\w#@$-]{0,49}$/;

/** The name under which a generated copybook must also be stored, if it has one. */
export function memberOf(copybook: string): string | undefined {
  const start = `      *${MEMBER_HEADING}`;
  const name = copybook.startsWith(start) ? copybook.slice(start.length, copybook.indexOf('\n')) : '';
  return MEMBER_NAME.test(name) ? name : undefined;
}
