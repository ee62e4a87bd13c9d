import { ACCESS_LEVELS } from '#saf';

export const SECRET = { maxLength: 100 };
export const REALM = {
  pattern: /^[A-Za-z0-9][A-Za-z0-9_-]{0,31}$/,
  expected: '1 to 32 letters, digits, hyphens or underscores',
};
export const SOME_REALM = { ...REALM, optional: true, description: 'The realm local by default.' };
export const NAME = { pattern: /^\S{1,8}$/, expected: '1 to 8 characters, without blanks' };
export const JOB = {
  optional: true,
  pattern: /^[A-Za-z0-9@#$]{1,8}$/,
  expected: '1 to 8 letters, digits, @, # or $',
  description: "The job name, under which a ticket is kept; the user's id by default.",
};
export const RESOURCE = { pattern: /^\S{1,246}$/, expected: '1 to 246 characters, without blanks' };
export const WANTED = { oneOf: ACCESS_LEVELS.slice(1) };
