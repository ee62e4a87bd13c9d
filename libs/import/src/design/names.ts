/** The generated names by which recovery finds its way, in each language of the skeleton. */
export const SKELETONS = {
  french: {
    file: 'FICHIER',
    begin: 'DEBUT-WSS',
    constants: 'CONSTANTES-PAC',
    userAreas: 'ZONES-UTILISATEUR',
    counter: 'CPTENR',
    last: 'DE',
  },
  english: {
    file: 'FILE',
    begin: 'WSS-BEGIN',
    constants: 'PACBASE-CONSTANTS',
    userAreas: 'USER-AREAS',
    counter: 'RECCNT',
    last: 'FB',
  },
};

export type Names = Readonly<typeof SKELETONS.french>;

/** The groups that hold the generation stamps. */
export const STAMP_GROUPS = Object.values(SKELETONS).map((names) => names.constants);
