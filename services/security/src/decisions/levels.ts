export const PACB = 'PACB';
/** Stands for a library in the resources that give a user's general level. */
export const GENERAL = '$$$';

/** The resources of a library, highest level first. */
export function levelResources(library: string): string[] {
  return [4, 3, 2, 1, 0].map((level) => `${level}${library}`);
}
