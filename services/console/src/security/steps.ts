import type { AccessResult } from '#contracts';

/** RACF's order. Each question has the names by which an answer says that it decided. */
const ORDER: readonly (readonly [question: string, passed: string, ...steps: string[]])[] = [
  ['Is the user in good standing?', 'Not revoked.', 'revoked', 'not-connected'],
  ['Is the class active?', 'It is.', 'class-unknown', 'class-inactive', 'class-not-listed'],
  ['Is it a trusted started task?', 'No.', 'trusted', 'privileged'],
  ['Does the global access table suffice?', 'No.', 'global'],
  ['Does a profile cover the resource?', 'One does.', 'no-profile', 'protectall'],
  ["Is it the user's own data set?", 'No.', 'own-data-set'],
  ['Is the user on the access list?', 'No.', 'user'],
  ["Is one of the user's groups on it?", 'None that counts.', 'group'],
  ['Is ID(*) on it?', 'No, or not for this user.', 'everyone'],
  ['What is the universal access?', 'It does not give enough, or does not apply.', 'uacc', 'restricted'],
  ['Does OPERATIONS apply?', 'No.', 'operations'],
  ['Does a conditional entry apply?', 'None that suffices.', 'conditional'],
  ['Is the profile in WARNING mode?', 'No.', 'warning'],
];

const indexOf = (step: string): number => ORDER.findIndex(([, , ...steps]) => steps.includes(step));
const [USER, EVERYONE, UACC, OPERATIONS] = [
  indexOf('user'),
  indexOf('everyone'),
  indexOf('uacc'),
  indexOf('operations'),
];

export interface Step {
  readonly question: string;
  readonly answer: string;
  readonly state: 'passed' | 'decided' | 'skipped';
}

/** The way to a decision, as far as its deciding step tells it. Another product's step stands alone. */
export function stepsTo({
  step,
  saf,
  why,
  profile,
}: Pick<AccessResult, 'step' | 'saf' | 'why' | 'profile'>): Step[] {
  const at = indexOf(step);
  if (at < 0) return [{ question: `Step ${step}`, answer: why, state: 'decided' }];
  // An entry that gives too little ends the standard list, but later steps could still have granted.
  const goesOn = (index: number): boolean =>
    saf !== 0 && at >= USER && (index > OPERATIONS || (index === OPERATIONS && at >= EVERYONE));
  return ORDER.map(([question, passed], index): Step => {
    if (index === at) return { question, answer: why, state: 'decided' };
    if (index > at && !goesOn(index)) return { question, answer: 'Not asked.', state: 'skipped' };
    // After a late grant, all that is known of the standard list is that it fell short.
    if (at > UACC && index >= USER && index <= UACC)
      return { question, answer: 'It does not give enough.', state: 'passed' };
    const covered = index === indexOf('no-profile') && profile !== null;
    return { question, answer: covered ? `${profile} does.` : passed, state: 'passed' };
  });
}
