export * from './definition';
export * from './indexes';
export * from './statement';
export type * from './window';
