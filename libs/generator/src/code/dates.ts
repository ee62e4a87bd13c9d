import { move, perform, say, when, type Statement } from '#cobol';
import { DATE_LETTERS, datePattern } from '../data/date-parts';
import { draft, type Draft } from '../functions/draft';
import { literal } from '../layout/values';
import type { Context } from '../program/context';
import { blockLabel } from './flow-operators';
import type { Operator, Operators } from './operator';

/** 0 takes DAT-CTY; 1 gives years below DAT-CTYT to the 1900s; 2 gives them to the 2000s. */
export type CenturyRule = '0' | '1' | '2';

export function areDateFormats(formats: string): boolean {
  return formats.length === 2 && Array.from(formats).every((letter) => DATE_LETTERS.includes(letter));
}

export function convertDate(
  formats: string,
  rule: CenturyRule,
  source: string,
  target: string,
  context: Context,
): Statement[] {
  context.usesDateRoutine = true;
  const length = datePattern(formats.charAt(1), context.options).join('').length;
  return [
    move(literal(formats + rule, context.options), 'DAT-REQUEST'),
    move(source, 'DAT-IN'),
    perform(blockLabel(context.options.dateRoutine)),
    move(`DAT-OUT (1:${length})`, target),
  ];
}

/** F9520: takes a date apart by one format and puts it together by another. */
export function dateRoutine(context: Context): Draft {
  const text = (value: string): string => literal(value, context.options);
  const byFormat = (subject: string, each: (part: string, range: string) => Statement[]): Statement => ({
    kind: 'choice',
    subject,
    otherwise: [],
    arms: DATE_LETTERS.map((letter) => {
      const pattern = datePattern(letter, context.options);
      const body = pattern.flatMap((part, index) =>
        each(part, `(${pattern.slice(0, index).join('').length + 1}:${part.length})`),
      );
      return { condition: text(letter), body };
    }),
  });
  const pivot = (below: string, other: string): Statement[] => [
    when('DAT-AA < DAT-CTYT', [move(text(below), 'DAT-SS')], [move(text(other), 'DAT-SS')]),
  ];
  const century: Statement = {
    kind: 'choice',
    subject: 'DAT-CENTURY',
    arms: [
      { condition: text('1'), body: pivot('19', '20') },
      { condition: text('2'), body: pivot('20', '19') },
    ],
    otherwise: [move('DAT-CTY', 'DAT-SS')],
  };
  return draft(context, blockLabel(context.options.dateRoutine).slice(1), 'Convert a date', [
    move('SPACE', 'DAT-PARTS DAT-OUT'),
    byFormat('DAT-FROM', (part, range) =>
      part.length === 2 ? [move(`DAT-IN ${range}`, `DAT-${part}`)] : [],
    ),
    when('DAT-SS = SPACE', [century]),
    byFormat('DAT-TO', (part, range) => [
      move(part === '/' ? 'DATSEP' : part === '-' ? text(part) : `DAT-${part}`, `DAT-OUT ${range}`),
    ]),
  ]);
}

function conversion(rule: CenturyRule): Operator {
  return {
    form: 'formats source [target]',
    compile({ operands: [formats = '', source = '', target = source], context, refuse }) {
      if (!areDateFormats(formats.toUpperCase()))
        return refuse(`Name the two formats together, as in IM. They are ${DATE_LETTERS.join(', ')}.`);
      return convertDate(formats.toUpperCase(), rule, source, target, context);
    },
  };
}

function systemDate(area: string): Operator {
  return {
    form: '[target]',
    compile({ operands: [target], context: { options } }) {
      const century = when(
        `DATOA < ${literal('61', options)}`,
        [move(literal('20', options), 'CENTUR')],
        [move(literal('19', options), 'CENTUR')],
      );
      return [say('ACCEPT DATOR FROM DATE'), century, ...(target === undefined ? [] : [move(area, target)])];
    },
  };
}

/** Moves the source to one work area, rearranges it into another, and moves that to the target. */
export function rearrange(
  source: string,
  target: string,
  { from, to }: { readonly from: string; readonly to: string },
  parts: Readonly<Record<string, string>>,
): Statement[] {
  // As an elementary item, the first area also takes the digits of a packed date.
  return [
    move(source, `${from} (1:)`),
    ...Object.entries(parts).map(([part, value]) => move(value, part)),
    move(to, target),
  ];
}

function rearranging(
  from: string,
  to: string,
  moves: (monthFirst: boolean) => Readonly<Record<string, string>>,
): Operator {
  return {
    form: 'source [target]',
    compile: ({ operands: [source = '', target = source], context }) =>
      rearrange(source, target, { from, to }, moves(context.options.dateOrder === 'month-first')),
  };
}

export function callsDateRoutine(operator = ''): boolean {
  return /^AD[012]?$/.test(operator);
}

export const DATE_OPERATORS: Operators = {
  ADT: systemDate('DATOR'),
  ADC: systemDate('DATCE'),
  ADF: rearranging('DAT6', 'DAT8', (monthFirst) => ({
    DAT81: monthFirst ? 'DAT62' : 'DAT63',
    DAT82: monthFirst ? 'DAT63' : 'DAT62',
    DAT83: 'DAT61',
    'DAT8S1 DAT8S2': 'DATSEP',
  })),
  ADS: rearranging('DAT8E', 'DAT6C', (monthFirst) => ({
    DAT61C: monthFirst ? 'DAT82E' : 'DAT83E',
    DAT62C: monthFirst ? 'DAT83E' : 'DAT82E',
    DAT63C: 'DAT81E',
  })),
  ADM: rearranging('DAT6C', 'DAT8C', () => ({
    DAT81C: 'DAT61C',
    DAT82C: 'DAT62C',
    DAT83C: 'DAT63C',
    'DAT8S1C DAT8S2C': 'DATSEP',
  })),
  AD: conversion('0'),
  AD0: conversion('0'),
  AD1: conversion('1'),
  AD2: conversion('2'),
};
