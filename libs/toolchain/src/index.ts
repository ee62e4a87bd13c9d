export * from './chromium';
export { MissingTool, type Progress } from './find';
export * from './gnucobol';
export * from './link';
export { findNatsServer } from './nats-server';
export { findLognormalizer } from './lognorm';
export { presentTools, type PresentTool } from './present';
