import type { DestinationSettings, MailList } from '#contracts';
import type { Queries } from '#platform';

const PREFIX = 'list:';

export function listsNamed({ to = [] }: DestinationSettings): string[] {
  return to.filter((each) => each.startsWith(PREFIX)).map((each) => each.slice(PREFIX.length));
}

export function addressesNamed({ to = [] }: DestinationSettings): string[] {
  return to.filter((each) => !each.startsWith(PREFIX));
}

export async function mailLists(queries: Queries): Promise<MailList[]> {
  const rows = await queries.rows<{ name: string; description: string | null; addresses: string[] }>(
    'SELECT * FROM mail_lists ORDER BY name',
  );
  return rows.map((row) => ({ ...row, description: row.description ?? undefined }));
}

export async function recipientsOf(queries: Queries, settings: DestinationSettings): Promise<string[]> {
  const named = listsNamed(settings);
  const lists = named.length > 0 ? (await mailLists(queries)).filter(({ name }) => named.includes(name)) : [];
  return [...new Set([...addressesNamed(settings), ...lists.flatMap(({ addresses }) => addresses)])];
}
