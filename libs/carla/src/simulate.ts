import { RANKS } from './clause';
import { foldCase, type World } from './fields';
import { isMask, matchesMask, prefixOf, readMask, type Mask, type MaskType } from './masks';
import { CarlaError } from './messages';
import { Operands } from './operands';
import type { Scope } from './selection';
import { readDate } from './times';
import type { Token, Tokens } from './tokens';

const DATASET = 'DATASET';
const MAX_DATA_SET_NAME = 44;
const MIN_PREFIX = 3;
/** By the mask type now in force, the ids of a pattern that was first given under the other. */
const CONFLICTS = {
  SENSITIVE: { ACF2: 'CKR3084', EGN: 'CKR3085' },
  CLASS: { ACF2: 'CKR3086', EGN: 'CKR3087' },
};

/** Resources that SIMULATE calls sensitive. */
export interface Label {
  readonly className: string;
  readonly pattern: string;
  readonly maskType: MaskType;
  readonly mask: Mask;
  readonly label: string;
  /** The least access that is sensitive. */
  readonly access: string;
}

/** What SIMULATE statements say, for one run. */
export class Simulation {
  readonly labels: Label[] = [];
  private readonly privileged: Mask[] = [];

  readonly world: World = {
    isPrivileged: (group) => this.privileged.some((mask) => matchesMask(mask, group)),
    sensitivityOf: (className, resource) =>
      this.labels.findLast(
        (each) => each.className === className && matchesMask(each.mask, foldCase(resource)),
      )?.label,
  };

  read(tokens: Tokens, scope: Scope): void {
    const { maskType } = scope;
    if (tokens.takes('SENSITIVE')) {
      const access = ['READ', 'UPDATE'].find((each) => tokens.takes(each)) ?? tokens.wanted('READ or UPDATE');
      const label = `Site-Dsn-${access.charAt(0)}`;
      this.label('SENSITIVE', tokens.value('A data set name'), {
        className: DATASET,
        label,
        access,
        maskType,
      });
      return;
    }
    const given = new Operands(
      tokens,
      'SIMULATE',
      'CLASS ACCESS SENSITIVITY RESOURCE PRIV_USER_GROUPS TODAY',
      'ACCESS_FALLBACK_DEFAULT',
    );
    this.privileged.push(...given.list('PRIV_USER_GROUPS').map((group) => maskOf(group, maskType)));
    const today = given.text('TODAY');
    if (today !== undefined)
      scope.today = readDate(today, scope.today)?.[0] ?? given.refuse(`cannot read the date ${today}`);
    if (['CLASS', 'ACCESS', 'SENSITIVITY', 'RESOURCE'].some((name) => given.has(name))) {
      const access = given.required('ACCESS');
      if (!RANKS.has(access)) given.refuse('needs an access level after ACCESS=');
      if (!given.has('RESOURCE')) given.refuse('needs RESOURCE=');
      const [className, label] = [given.required('CLASS'), given.required('SENSITIVITY')];
      for (const resource of given.list('RESOURCE'))
        this.label('CLASS', resource, { className, label, access, maskType });
    } else if (!['PRIV_USER_GROUPS', 'TODAY', 'ACCESS_FALLBACK_DEFAULT'].some((name) => given.has(name)))
      given.refuse('needs an operand');
  }

  private label(
    by: keyof typeof CONFLICTS,
    name: Token,
    { className, label, access, maskType }: Omit<Label, 'pattern' | 'mask'>,
  ): void {
    const { text: pattern, line } = name;
    const mask = maskOf(name, maskType);
    if (className === DATASET) {
      if (pattern.length > MAX_DATA_SET_NAME)
        throw new CarlaError(line, `A data set name has at most ${MAX_DATA_SET_NAME} characters`, 'CKR3088');
      if (mask.some((piece) => typeof piece === 'string') && prefixOf(mask).length < MIN_PREFIX)
        throw new CarlaError(
          line,
          `The mask ${pattern} must begin with ${MIN_PREFIX} characters that are not generic`,
          'CKR3089',
        );
      if (
        this.labels.some(
          (each) => each.className === DATASET && each.pattern === pattern && each.maskType !== maskType,
        )
      )
        throw new CarlaError(
          line,
          `${pattern} was given before under another mask type`,
          CONFLICTS[by][maskType],
        );
    }
    this.labels.push({ className, pattern, maskType, mask, label, access });
  }
}

function maskOf({ kind, text }: Token, type: MaskType): Mask {
  return kind === 'word' && isMask(text, type) ? readMask(text, type) : [{ literal: foldCase(text) }];
}
