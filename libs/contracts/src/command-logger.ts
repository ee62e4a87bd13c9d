/** Who can offer a command to the logger. */
export const COMPONENTS = ['CKRCARLA', 'CKXI', 'CKGRACF', 'C4RMAIN', 'CKXLOGID'] as const;
export type Component = (typeof COMPONENTS)[number];
