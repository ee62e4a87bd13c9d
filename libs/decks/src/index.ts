export * from '#tables';
export { cardsOf, columns, compose, Fault, refuseIfMalformed, shownCard, word, type Card } from './card';
export { DEFAULT_LAYOUT } from './default-layout';
export * from './identification';
export * from './impact-lines';
export { readLayout, type Format, type Layout } from './layout';
export * from './requests';
export * from './transactions';
