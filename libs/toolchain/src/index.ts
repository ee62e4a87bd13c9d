export { MissingTool, type Progress } from './find';
export * from './gnucobol';
export { findNatsServer } from './nats-server';
