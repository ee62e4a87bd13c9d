export * from './log-stream/appends';
export * from './log-stream/carla';
export * from './log-stream/proofs';
export * from './log-stream/records';
export * from './log-stream/streams';
