import { InvalidArgumentError, Option, type Command } from 'commander';
import { command, family, lazy, options, repeated, wholeNumber } from './common';

const RECORD_FORMATS = ['fixed', 'text', 'variable', 'blocked', 'gnucobol'];

function readsCobol(declared: Command): Command {
  return declared
    .addOption(
      new Option(
        '--format <format>',
        'the reference format, if not what the text shows; variable is fixed without a right margin',
      ).choices(['fixed', 'free', 'variable']),
    )
    .addOption(options.encoding())
    .addOption(options.json());
}

function copies(declared: Command): Command {
  return declared.option(
    '-I, --include <dir>',
    'a folder of copybooks for COPY; repeat it for each',
    repeated,
  );
}

function usesDefinitions(declared: Command): Command {
  return declared
    .option(
      '--source <file>',
      'a source file or folder to take the definitions from; repeat it for each',
      repeated,
    )
    .addOption(options.library().makeOptionMandatory(false).conflicts('source'))
    .addOption(options.session().conflicts('source'));
}

function assignment(
  text: string,
  earlier: readonly (readonly [string, string])[] = [],
): (readonly [string, string])[] {
  const at = text.indexOf('=');
  if (at < 1) throw new InvalidArgumentError('It must be FIELD=VALUE.');
  return [...earlier, [text.slice(0, at), text.slice(at + 1)]];
}

function describesRecords(declared: Command): Command {
  return usesDefinitions(copies(declared))
    .addOption(
      new Option('--copybook <file>', 'the copybook that describes the records').conflicts([
        'source',
        'library',
      ]),
    )
    .option('--segment <code>', "the segment, such as ST00, or the name of the copybook's record")
    .option(
      '--redefines <name>',
      'an item to use in place of the one that it redefines; repeat it for each',
      repeated,
    )
    .option('--fixed-tables', 'what follows a table with DEPENDING ON does not move')
    .option('--length <bytes>', "the length of a fixed record, if not the layout's", wholeNumber(999_999_999))
    .addOption(options.encoding());
}

export function addImportCommands(program: Command): void {
  const cobol = (): Promise<typeof import('../actions/import.js')> => import('../actions/import.js');
  readsCobol(
    copies(
      command(
        program,
        'layout <copybook>',
        "print each item's offset and length, by IBM's rules",
        'layout CUSTOMER.cpy --json',
      ),
    ),
  ).action(lazy(cobol, 'layout'));

  readsCobol(
    copies(
      command(
        program,
        'import <file...>',
        'turn copybooks and programs, or folders of them, into the source format',
        'import cbl -I cpy --out shop.yaml',
      ),
    ),
  )
    .requiredOption('--out <file>', 'the source file to write')
    .option(
      '--against <file>',
      'what the library already holds, so that its codes are kept; repeat it for each',
      repeated,
    )
    .option(
      '--member-files',
      'generate every copybook under its own name too, not only those that a program copies',
    )
    .option('--no-design', "keep programs in Pacbase's skeleton as source too")
    .action(lazy(cobol, 'importFiles'));

  readsCobol(
    usesDefinitions(
      command(
        program,
        'drift <path...>',
        'compare what a library generates with the sources in production',
        'drift prod/cobol --library DEV',
      ),
    ),
  )
    .addOption(options.style())
    .option('--partial', 'programs on one side only are no drift')
    .action(lazy(() => import('../actions/drift.js'), 'drift'));

  const files = (): Promise<typeof import('../actions/data.js')> => import('../actions/data.js');
  const data = family(
    program,
    'data',
    'show and write data files',
    'data show daily.dat --copybook TRAN.cpy',
  );
  describesRecords(
    data
      .command('show <file>', { isDefault: true })
      .description('show a data file through its segment or copybook')
      .addHelpText(
        'after',
        '\nExample:\n  pacworks data show daily.dat --source cards.yaml --segment TR00 --as csv',
      ),
  )
    .addOption(
      new Option('--records <format>', 'how records are delimited, if not what the file shows').choices(
        RECORD_FORMATS,
      ),
    )
    .addOption(
      new Option('--as <form>', 'the form of the output').choices(['table', 'csv', 'json']).default('table'),
    )
    .addOption(new Option('--csv', 'print the result as CSV').implies({ as: 'csv' }))
    .addOption(options.json().implies({ as: 'json' }))
    .option('--where <field=value>', 'only the records with this value; repeat it for each', assignment)
    .option('--limit <rows>', 'stop after this many rows', wholeNumber(Number.MAX_SAFE_INTEGER))
    .action(lazy(files, 'show'));

  describesRecords(
    command(
      data,
      'write <csv>',
      'write a data file from CSV whose first line names the fields',
      'data write daily.csv --copybook TRAN.cpy --encoding ibm-037 --out daily.dat',
    ),
  )
    .requiredOption('--out <file>', 'the data file to write')
    .addOption(
      new Option('--records <format>', 'how records are delimited').choices(RECORD_FORMATS).default('fixed'),
    )
    .addOption(
      new Option('--sign <convention>', 'how the last digit of a DISPLAY number carries its sign')
        .choices(['ebcdic', 'ascii'])
        .default('ebcdic'),
    )
    .addOption(options.encoding('--csv-encoding <name>', 'the encoding of the CSV, if it marks none'))
    .addOption(options.json())
    .action(lazy(files, 'write'));
}
