export * from './control-lines';
export * from './pacbase';
export * from './product';
