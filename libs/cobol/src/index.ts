export * from './build';
export { printClassic } from './classic';
export * from './listing';
export * from './picture';
export { printEntries } from './print-data';
export { isReserved } from './reserved';
export * from './text';
export * from './tree';
export { Writer, type PrintedLine } from './writer';
