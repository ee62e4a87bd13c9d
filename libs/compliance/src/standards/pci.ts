const PREFIXES = { RACF: 'CKAPB', ACF2: 'C2APB' };

/** The name of the member for a requirement of PCI-DSS 2.0. Parts above 9 are letters, from A. */
export function pciMember(esm: keyof typeof PREFIXES, requirement: string): string {
  const parts = requirement.split('.').map((part) => Number(part).toString(36));
  return PREFIXES[esm] + parts.join('').toUpperCase();
}
