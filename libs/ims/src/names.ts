import { foldName } from '#saf';

export const IMS_NAME = /^[A-Za-z0-9@#$]{1,8}$/;
export const COMMAND_VERB = /^\/?[A-Za-z]{3,12}$/;

/** The LTERMs from which timed scripts enter their input. */
export const SCRIPT_LTERMS: readonly string[] = ['DFSTCFI', 'DFSTCF'];

/** By SMU's word for a resource, the first letters of its member class and its grouping class. */
export const CLASS_LETTERS = {
  COMMAND: ['C', 'D'],
  TRANSACT: ['T', 'G'],
  DATABASE: ['P', 'Q'],
  PROGRAM: ['I', 'J'],
  TERMINAL: ['L', 'M'],
} as const;
export type ResourceType = keyof typeof CLASS_LETTERS;

export function classOf(type: ResourceType, rclass: string): string {
  return CLASS_LETTERS[type][0] + rclass;
}

export function groupingClassOf(type: ResourceType, rclass: string): string {
  return CLASS_LETTERS[type][1] + rclass;
}

/** A command is known by its first three letters. */
export function commandCode(verb: string): string {
  return foldName(verb).replace(/^\//, '').slice(0, 3);
}
