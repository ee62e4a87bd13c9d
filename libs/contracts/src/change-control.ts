export * from './change-control/tickets';
