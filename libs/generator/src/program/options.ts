import type { Margins } from '#cobol';
import type { Defaults, Dictionary, Program } from '#model';

type Chosen = Omit<Defaults, 'code' | 'prefix' | 'origin'>;
export type Options = Required<Omit<Chosen, 'before' | 'after'>> & Pick<Chosen, 'before' | 'after'>;

const BUILT_IN: Options = {
  variant: 'gnucobol',
  numbering: 'full',
  skeleton: 'french',
  decimalPoint: 'period',
  collation: 'native',
  quote: 'single',
  dateOrder: 'day-first',
  dateRoutine: '9520',
  replaceDateRoutine: false,
  indexUsage: 'binary',
  breakDate: false,
};

/** The program's own choices, over those of the library, over the built-in ones. */
export function optionsFor(dictionary: Dictionary, program?: Program): Options {
  return { ...BUILT_IN, ...dictionary.defaults.get(''), ...program };
}

export const MARGINS: Record<Options['numbering'], Margins> = {
  full: { numbers: true, tags: true, shifted: false },
  tags: { numbers: false, tags: true, shifted: false },
  'tags-shifted': { numbers: false, tags: true, shifted: true },
  numbers: { numbers: true, tags: false, shifted: false },
  none: { numbers: false, tags: false, shifted: false },
  shifted: { numbers: false, tags: false, shifted: true },
};
