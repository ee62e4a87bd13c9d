import { move, say, type Statement } from '#cobol';
import { open, readNext } from '../functions/io';
import type { ProgramFile } from '../program/file';
import type { Operator, Operators, Use } from './operator';

interface FileUse extends Use {
  readonly file: ProgramFile;
  /** The record named by an operand `ddss`, or else `dd00`. */
  readonly record: string;
  /** Clears IK, runs the statement, and sets IK if its key is invalid. */
  readonly keyed: (text: string) => Statement[];
  readonly next: () => Statement[];
}

function onFile(compile: (use: FileUse) => Statement[], form = 'file'): Operator {
  return {
    form,
    compile(use) {
      const { context, refuse } = use;
      const operand = use.operands[0]?.toUpperCase() ?? '';
      const code = /^([A-Z][A-Z0-9])(\d\d)?$/.exec(operand)?.[1];
      const file = context.file(code);
      // A call that could not be resolved has an error of its own.
      if (!file)
        return context.program.files.some((call) => call.code === code && call.organization !== 'comment')
          ? []
          : refuse(`The program has no file ${operand}.`);
      if (file.organization === 'memory')
        return refuse(`${file.code} is in working storage, so it cannot be opened, read or written.`);
      const [clear, set] = [move(context.digit(0), 'IK'), move(context.digit(1), 'IK')];
      return compile({
        ...use,
        file,
        record: operand.padEnd(4, '0'),
        keyed: (text) => [
          clear,
          file.organization === 'indexed'
            ? { kind: 'io', text, phrase: 'INVALID KEY', body: [set] }
            : say(text),
        ],
        next: () => [clear, ...readNext(file, [set], 'IK', context)],
      });
    },
  };
}

const NO_SORT = 'A sort file is opened and closed by its SORT statement.';

export const FILE_OPERATORS: Operators = {
  OPE: onFile(({ file, refuse }) => (file.open === 'sort' ? refuse(NO_SORT) : [open(file)])),
  CLO: onFile(({ file, refuse }) => (file.open === 'sort' ? refuse(NO_SORT) : [say(`CLOSE ${file.name}`)])),
  R: onFile(({ file, keyed, next }) => (file.access === 'sequential' ? next() : keyed(`READ ${file.name}`))),
  RN: onFile(({ file, next, refuse }) =>
    file.access === 'random' ? refuse('RN needs sequential or dynamic access.') : next(),
  ),
  W: onFile(({ file, record, keyed }) => keyed(`${file.open === 'sort' ? 'RELEASE' : 'WRITE'} ${record}`)),
  RW: onFile(({ file, record, keyed, refuse }) =>
    file.open === 'update' ? keyed(`REWRITE ${record}`) : refuse('RW needs open: update.'),
  ),
  DEL: onFile(({ file, keyed, context, refuse }) => {
    if (file.open !== 'update') return refuse('DEL needs open: update.');
    // COBOL has no INVALID KEY for deleting the record just read in sequence.
    return file.access === 'sequential'
      ? [move(context.digit(0), 'IK'), say(`DELETE ${file.name}`)]
      : keyed(`DELETE ${file.name}`);
  }),
  STA: onFile(({ file, operands, keyed, refuse }) => {
    const relation = operands.slice(1).join(' ').toUpperCase() || 'NOT <';
    if (!file.recordKey || file.access === 'random')
      return refuse('STA needs an indexed file with sequential or dynamic access.');
    if (!['=', '>', '>=', 'NOT <'].includes(relation))
      return refuse('STA takes the file, then =, > or NOT <.');
    return keyed(`START ${file.name} KEY ${relation} ${file.code}00-${file.recordKey.code}`);
  }, 'file [relation...]'),
};
