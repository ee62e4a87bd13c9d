import type { Options } from './options';

/** What a physical unit changes in a file's SELECT and FD. */
export interface Unit {
  /** Takes the place of the variant's usual device. */
  readonly device?: string;
  /** Follows the external name. */
  readonly suffix?: string;
  /** A clause of the SELECT. */
  readonly select?: string;
  /** A clause of the FD, in which `{dd}` is the file's code. */
  readonly describe?: string;
  /** Records are lines of text. */
  readonly lines?: boolean;
}

/** How the first three divisions differ from one COBOL to another. */
export interface Variant {
  readonly computer: string;
  /** What a sequential file is assigned to: `{name}` is its external name and `{device}` its device. */
  readonly assign: string;
  readonly assignIndexed: string;
  readonly device?: string;
  readonly units: Readonly<Record<string, Unit>>;
  /** It has ORGANIZATION LINE SEQUENTIAL. */
  readonly textFiles?: boolean;
  /** Print records start with a carriage-control character, and skips go by channel names. */
  readonly channels?: boolean;
  /** Print files are text files. */
  readonly printsText?: boolean;
  /** FDs state their RECORDING MODE. */
  readonly recordingMode?: boolean;
  /** Input files are OPTIONAL unless the call says otherwise. */
  readonly optionalFiles?: boolean;
}

const EXTERNAL: Unit = { describe: 'EXTERNAL' };
const LINES: Unit = { lines: true };
const TEXT_UNITS = { LS: LINES, EXT: EXTERNAL, EXLS: { ...LINES, ...EXTERNAL } };
const WORKSTATION = { textFiles: true, printsText: true };

function devices(named: Readonly<Record<string, string>>): Record<string, Unit> {
  return Object.fromEntries(Object.entries(named).map(([code, device]) => [code, { device }]));
}

function named(computer: string, units: Variant['units'] = {}, assign = '{name}'): Variant {
  return { computer, assign, assignIndexed: assign, units };
}

export const VARIANTS: Record<Exclude<Options['variant'], 'none' | 'extraction'>, Variant> = {
  gnucobol: {
    ...WORKSTATION,
    computer: 'GNUCOBOL',
    assign: 'UT-S-{name}',
    assignIndexed: "'{name}'",
    units: TEXT_UNITS,
    recordingMode: true,
  },
  zos: {
    ...named('IBM-370', { EXT: EXTERNAL }),
    assign: 'UT-S-{name}',
    textFiles: true,
    channels: true,
    recordingMode: true,
  },
  vse: {
    ...named('IBM-370', { EXT: EXTERNAL }),
    assign: 'SYS{number}-{class}-S-{name}',
    assignIndexed: 'SYS{number}-{name}',
    channels: true,
    recordingMode: true,
  },
  microfocus: { ...named('PC-MICROFOCUS', TEXT_UNITS, 'EXTERNAL {name}'), ...WORKSTATION },
  acucobol: { ...named('ACUCOBOL', { LS: LINES }, "'{name}'"), ...WORKSTATION },
  gcos7: {
    ...named('DPS7', { SSF: { select: 'WITH SSF' }, OUT: { suffix: '-SYSOUT', select: 'WITH SSF' } }),
    optionalFiles: true,
  },
  gcos8: {
    ...named('DPS8', {
      PT: { suffix: '-PRINTER' },
      CR: { suffix: '-CARD-READER' },
      SSF: { select: 'ORGANIZATION IS GFRC SEQUENTIAL SSF', describe: 'CODE-SET IS GBCD' },
      IBM: { select: 'ORGANIZATION IS IBM-OS SEQUENTIAL' },
    }),
    optionalFiles: true,
  },
  'unisys-a': {
    ...named(
      'UNISYS-A',
      devices({
        DK: 'DISK',
        DKS: 'SORT DISK',
        DKM: 'MERGE DISK',
        RD: 'READER',
        PT: 'PRINTER',
        PO: 'PORT',
        TP: 'TAPE',
      }),
      '{device}',
    ),
    device: 'DISK',
  },
  'unisys-2200': {
    ...named(
      'UNISYS-2200',
      {
        ...devices({ CR: 'CARD-READER', CP: 'CARD-PUNCH', PT: 'PRINTER' }),
        ...devices({ UN: 'UNISERVO {name}', TP: 'TAPE {name}', PN: 'PRINTER {name}' }),
        PF: {
          device: 'PRINTER {name}',
          describe:
            'VALUE OF PRINTER-FORMS 3-{dd}00-FORMS LINAGE IS 3-{dd}00-LINES TOP 3-{dd}00-TOP BOTTOM 3-{dd}00-BOTTOM',
        },
      },
      '{device}',
    ),
    device: 'DISC {name}',
  },
  as400: {
    ...named(
      'IBM-AS400',
      devices({ DK: 'DISK', RD: 'READER', CP: 'PUNCH', DB: 'DATABASE', PT: 'PRINTER', TP: 'TAPEFILE' }),
      '{device}-{name}',
    ),
    device: 'DISK',
  },
  tandem: named('TANDEM', {}, "'{name}'"),
  vms: named('VAX', {}, "'{name}'"),
  icl: named('ICL-2900'),
};

/** The units that only say how a workstation stores a file, and that another variant can do without. */
export const PORTABLE_UNITS = Object.keys(TEXT_UNITS);
