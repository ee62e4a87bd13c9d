export * from './alert/alerts';
export * from './alert/common';
export * from './alert/configuration';
export * from './alert/destinations';
export * from './alert/feeds';
export * from './alert/life-cycle';
export * from './alert/operator';
export * from './alert/silences';
