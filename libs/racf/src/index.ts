export { dayOf, daysBetween, isRevoked, withRevoked } from './calendar';
export { SUPPLIED_CLASSES, type ClassDescriptor } from './classes';
export {
  highestCode,
  MAX_LISTING_LINES,
  runDeck,
  type CommandOutcome,
  type Exit,
  type Result,
} from './commands/processor';
export { readCommand, verbOf } from './commands/reading';
export type { IssuerName } from './commands/issuer';
export { Database, type Change } from './database';
export { authorize, type RacfDecision, type Step } from './decide/authorize';
export { explain } from './decide/explain';
export { streamsOf, type Card } from './deck/jcl';
export { readDeck, type DeckItem, type Statement } from './deck/statements';
export { CommandError, foldText, isWord, itemsOf, MASK, quote, type Word } from './deck/words';
export { cardsFor, comment, listOperand, operand } from './export/cards';
export { exportDeck } from './export/deck';
export * from './model';
export { Matcher, matching } from './names/matcher';
export { compareNames, DATA_SET_NAMES, GENERAL_NAMES, sortedByName } from './names/pattern';
export { dataSetProblem, GROUP_NAME, resourceProblem, USER_ID } from './names/syntax';
export { formProblem, kindOf, withSecret, type Hasher } from './passwords';
export { racfProduct } from './product';
export { impactOf, MAX_COMPARISONS, type AccessChange } from './review/impact';
export { idRecord, profileRecord, profileRecords } from './review/records';
export {
  CONNECTION,
  differences,
  ON,
  profileSettings,
  systemSettings,
  type Effect,
  type Setting,
} from './review/settings';
export { holding } from './review/probes';
export { profilesInForce, reachThrough, whoReaches, type Reach } from './review/reach';
export { assumeOptions, loadUnload, type Clash } from './unload/load';
export { countsOf, readUnload, type Unload } from './unload/read';
export { verification, verify, type VerifyOutcome, type Verification, type VerifyRequest } from './verify';
export { browse } from './review/browse';
