import { ROOT } from '#testing';
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';

const read = (path: string) => readFileSync(join(ROOT, path), 'utf8');
const pagesIn = (folder: string) =>
  readdirSync(join(ROOT, folder)).flatMap((name) => (name.endsWith('.md') ? join(folder, name) : []));
const found = (text: string, pattern: RegExp) => [...text.matchAll(pattern)].map((match) => match[1]);

const PAGES = [...pagesIn('.'), ...pagesIn('docs')];
const COMMANDS: Record<string, { arguments: unknown[]; options: object }> = JSON.parse(
  read('schema/commands.json'),
);
const BLOCK = /^ *```\w*\n(.*?)^ *```$/gms;
const SPAN = /`([^`]+)`/g;

/** Each call of `pacworks` in a page's blocks and code spans, up to its last word. After `-n` it is a namespace. */
function callsIn(text: string): string[] {
  const spans = found(text.replace(BLOCK, ''), SPAN).map((span) => span.replaceAll('\n', ' '));
  return [...found(text, BLOCK), ...spans].flatMap((code) =>
    found(
      code.replaceAll('\\\n', ' ').replace(/'[^'\n]*'|"[^"\n]*"/g, 'TEXT'),
      /(?:^|[\s(])(?<! -n )(pacworks [^\n|;&>#)\\]*)/g,
    ),
  );
}

/** The words of a call that are neither a command nor one of its flags. */
function unknownIn(call: string): string[] {
  const words = call.split(/[\s[\]]+/).filter(Boolean);
  let name = words.shift()!;
  while (`${name} ${words[0]}` in COMMANDS) name += ` ${words.shift()}`;
  const { arguments: operands, options } = COMMANDS[name];
  const stray = operands.length === 0 && /^[a-z]/.test(words[0] ?? '') ? [words[0]] : [];
  const flags = words.flatMap((word) => /^--?[a-z][\w-]*/i.exec(word)?.[0] ?? []);
  return [...stray, ...flags.filter((flag) => flag !== '--help' && !(flag in options))].map(
    (word) => `${word} in: ${call.trim()}`,
  );
}

/** As GitHub makes them from headings. */
function anchorsOf(text: string): string[] {
  const slugs = found(text.replace(BLOCK, ''), /^#+ (.+)$/gm).map((title) =>
    title
      .toLowerCase()
      .replace(/[^\p{L}\p{N} _-]/gu, '')
      .replaceAll(' ', '-'),
  );
  return slugs.map((slug, at) => {
    const earlier = slugs.slice(0, at).filter((each) => each === slug).length;
    return earlier === 0 ? slug : `${slug}-${earlier}`;
  });
}

function brokenLinks(page: string, text: string): string[] {
  const prose = text.replace(BLOCK, '').replace(SPAN, 'code');
  return found(prose, /\]\((?![a-z]+:)([^)\s]+)/g).filter((link) => {
    const [path, anchor] = link.split('#');
    const target = path ? join(dirname(page), path) : page;
    return !existsSync(join(ROOT, target)) || (anchor && !anchorsOf(read(target)).includes(anchor));
  });
}

test('the checks find a wrong command, flag, file and anchor', () => {
  const page = [
    '```sh\necho x | pacworks change aprove 1 # --remark\npacworks apply "a --b" \\\n  --libary DEV\n```',
    '`pacworks frob`, `pacworks log verify --since F`, [a](gone.md), [b](audit.md#gone), [c](audit.md#the-key)',
  ].join('\n');
  const wrong = callsIn(page).flatMap(unknownIn);
  expect(wrong.map((each) => each.split(' ')[0])).toEqual(['aprove', '--libary', 'frob']);
  expect(brokenLinks('docs/page.md', page)).toEqual(['gone.md', 'audit.md#gone']);
});

describe.each(PAGES)('%s', (page) => {
  test('names only commands and flags that exist', () => {
    expect(callsIn(read(page)).flatMap(unknownIn)).toEqual([]);
  });

  test('links only to files and headings that exist', () => {
    expect(brokenLinks(page, read(page))).toEqual([]);
  });
});

test('the Command column of the features has only commands and flags that exist', () => {
  const cells = found(read('docs/features.md'), /^\|[^|\n]*\|([^|\n]*)\|/gm);
  const commands = cells.flatMap((cell) => found(cell, SPAN));
  expect(commands.length).toBeGreaterThan(100);
  expect(commands.flatMap((command) => unknownIn(`pacworks ${command}`))).toEqual([]);
});
