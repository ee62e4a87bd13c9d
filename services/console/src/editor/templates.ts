const TEMPLATES: Readonly<Record<string, (code: string) => string>> = {
  E: (code) => `elements:\n  ${code}:\n    name: A new element\n    format: X(8)\n`,
  D: (code) =>
    `structures:\n  ${code}:\n    name: A new structure\n    segments:\n      00:\n        lines:\n          100: { element: FILLER, format: X(80) }\n`,
  R: (code) => `reports:\n  ${code}:\n    name: A new report\n    labels:\n      01: TITLE\n`,
  P: (code) => `programs:\n  ${code}:\n    name: A new program\n    files: {}\n`,
  T: (code) => `texts:\n  ${code}:\n    name: A new text\n`,
};

export const NEW_TYPES = Object.keys(TEMPLATES);

/** Where the source of a new entity starts. */
export function templateOf(id: string): string {
  return TEMPLATES[id.charAt(0)]?.(id.slice(2)) ?? '';
}
