import type { Options } from './options';

/** What the ENVIRONMENT DIVISION of one COBOL variant looks like. */
export interface Variant {
  readonly computer: string;
  /** How a sequential file is assigned; an indexed one takes its external name alone. */
  readonly assign: 'ut-s' | 'sys' | 'literal' | 'name';
  /** The physical units that the variant knows; any other is refused. */
  readonly units: readonly string[];
  /** Print records start with a carriage-control character, and skips go by channel names. */
  readonly channels: boolean;
  /** FDs state their RECORDING MODE. */
  readonly recordingMode: boolean;
}

const IBM = { computer: 'IBM-370', channels: true, recordingMode: true };

export const VARIANTS: Partial<Record<Options['variant'], Variant>> = {
  gnucobol: {
    computer: 'GNUCOBOL',
    assign: 'ut-s',
    units: ['LS', 'EXT', 'EXLS'],
    channels: false,
    recordingMode: true,
  },
  zos: { ...IBM, assign: 'ut-s', units: ['EXT'] },
  vse: { ...IBM, assign: 'sys', units: [] },
};
