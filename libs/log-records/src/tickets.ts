export interface NamedChange {
  readonly product?: string;
  readonly change: string;
}

/** A ticket id that starts so claims to name a change. */
export function namesChange(ticket: string): boolean {
  return /^DSMS:/i.test(ticket);
}

/** Reads `DSMS:123` or `DSMS:PRD/123`. */
export function changeOf(ticket: string | undefined): NamedChange | undefined {
  const [, product, digits] =
    /^DSMS:(?:([A-Z0-9]{1,3})\/)?(\d{1,6})$/.exec(ticket?.toUpperCase() ?? '') ?? [];
  return digits === undefined ? undefined : { product, change: String(Number(digits)) };
}

export function ticketOf({ product, change }: NamedChange): string {
  return `DSMS:${product === undefined ? '' : `${product}/`}${change}`;
}
