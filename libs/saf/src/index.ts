export * from './control-lines';
export * from './conversion';
export * from './pacbase';
export * from './product';
export * from './records';
