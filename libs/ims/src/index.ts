export { checkLink } from './checks/links';
export { checkOperatorCall } from './checks/operators';
export { checkRegion } from './checks/regions';
export {
  asksPassword,
  EXITS,
  NOBODY,
  type ExitInput,
  type ExitName,
  type ExitResult,
  type Host,
  type ImsSystem,
  type Verdict,
} from './checks/system';
export { checkCommand, checkSignOn, checkTransaction } from './checks/terminals';
export { convertSmu, type SmuConversion, type SmuOptions } from './convert/convert';
export { readSite, type Site } from './convert/site';
export { checkDbrc, readCommandAuth, reconListing, type CommandAuth } from './dbrc/authorize';
export { InputError } from './input-error';
export { readParameters, type Parameters } from './parameters';
export { Matrix, type Rule } from './smu/matrix';
export { readSmu } from './smu/read';
