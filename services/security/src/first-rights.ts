import { LOG_STREAMS, LOGGER_OPERATOR, LOGGER_SCRIPTS, logResource } from '#contracts';
import { OWN_CLASS, RIGHTS } from './decisions/rights';

export const ADMIN = 'ADMIN';

/** The classes that Pacworks' own services ask about. */
export const FIRST_CLASSES = ['PACB', 'PACT', OWN_CLASS, 'LOGSTRM', 'XFACILIT'];

export interface FirstRight {
  readonly class: string;
  /** As RACF writes it. Its first qualifier has no wildcard, and any other is * or ** as a whole. */
  readonly resource: string;
  readonly to: typeof ADMIN | 'everyone';
  readonly access: 'READ' | 'UPDATE';
}

function right(
  className: string,
  resource: string,
  to: FirstRight['to'],
  access: FirstRight['access'] = 'READ',
): FirstRight {
  return { class: className, resource, to, access };
}

/** What a first start permits, under whichever security product. */
export const FIRST_RIGHTS: readonly FirstRight[] = [
  right('PACB', '4$$$', ADMIN),
  right(OWN_CLASS, LOGGER_SCRIPTS, ADMIN),
  ...LOG_STREAMS.map((stream) => right('LOGSTRM', logResource(stream), ADMIN)),
  right(OWN_CLASS, RIGHTS.commands.resource, 'everyone'),
  right(OWN_CLASS, 'SECURITY.SELF.*', 'everyone'),
  right(OWN_CLASS, LOGGER_OPERATOR, ADMIN, 'UPDATE'),
  // As little specific as can be, so that the profiles of a site's own decks overrule them.
  right('XFACILIT', 'CKX.CKXLOG.LOG.**', 'everyone'),
  right('XFACILIT', 'C4R.**.=CKXLOG', 'everyone', 'UPDATE'),
];
