import { refuse } from '../input-error';
import type { Matrix } from '../smu/matrix';
import { linesOf, split, type Choices } from './plan';
import { everyone, type Site } from './site';

const MAX_REQUESTS = 20_000_000;

/**
 * Reckons the comparison's requests from the input alone, and refuses too many. It comes before the plan, whose
 * permits for that many would not fit in memory.
 */
export function checkSize(matrix: Matrix, site: Site, { keepTerminals }: Choices): void {
  const regions = matrix.agns.size > 0 ? new Set(everyone(site.regions)).size + 1 : 0;
  // Many resources have the same terminals.
  const seatedAt = new Map<string, number>();
  let requests = 0;
  for (const [key, line] of linesOf(matrix)) {
    const type: string = split(key)[0];
    if (type === 'AGN' || type === 'STERM') continue;
    const lterms = [...(matrix.terminals.get(key) ?? [])];
    const seated =
      seatedAt.get(lterms.join()) ??
      new Set(lterms.flatMap((lterm) => [...(site.terminals.get(lterm) ?? [])])).size;
    seatedAt.set(lterms.join(), seated);
    const people = seated + (site.passwords.get(key)?.size ?? 0) + 1;
    const seats = (keepTerminals ? lterms.length : Math.min(lterms.length, 1)) + 1;
    // A transaction can be both entered and locked.
    requests += people * seats * (type === 'TRANSACT' ? 2 : 1);
    if (type === 'COMMAND') requests += matrix.operators.size;
    else if (type !== 'DATABASE' && type !== 'PTERM') requests += regions;
    if (requests > MAX_REQUESTS)
      refuse(
        'too-large',
        `At ${key} the comparison passes ${MAX_REQUESTS} requests. Convert the input in parts.`,
        {
          line,
        },
      );
  }
}
