export { codeOf } from './ckxlogid';
export { changesNamedIn, DeckLog, type Logging, type Offer } from './deck-log';
export { describeCommand, fillSecrets, holdsSecret, maskSecrets } from './masking';
export { readOperatorCommand, type Operation } from './operator';
export { readParameters, type Parameters } from './parameters';
export { interfaceOf, type Profiles } from './profiles';
export { recreate } from './recreate';
export { setTicketCommand, type Ticket } from './tickets';
