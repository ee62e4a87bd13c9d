import { keyOf } from '../class-profiles';
import type { ClassState } from '../database';
import { CommandError, type Word } from '../deck/words';
import { connectionOf, DATASET, firstQualifier } from '../model';
import { DATA_SET_NAMES, hasWildcards } from '../names/pattern';
import { dataSetProblem } from '../names/syntax';
import type { CommandDefinition, Context } from './context';
import { invalid, keywords } from './operands';
import { existingProfile, modelOf, storedName, wantedBy } from './profile-names';
import { described, freshProfile, FROM_KEYWORDS, PROFILE_KEYWORDS, requireAlter } from './profile-operands';
import { DATA_SET_SEGMENTS, segmentKeywords } from './segments';

/** SET and NOSET mark the data set itself, and there is none here to mark. */
const FINDING = 'GENERIC VOLUME() SET!';
const COMMON = `${PROFILE_KEYWORDS} ${FINDING} UNIT() ERASE! ${segmentKeywords(DATA_SET_SEGMENTS)}`;

function eachName(
  context: Context,
  words: readonly Word[],
  work: (name: string, state: ClassState) => void,
): void {
  const state = context.classNamed(DATASET);
  const names = words.map((word) => storedName(context, state, word));
  context.each(DATASET, names, (name) => work(name, state));
}

export const addDataSet: CommandDefinition = {
  name: 'ADDSD',
  alias: 'AD',
  event: 8,
  positional: ['DATASET NAME'],
  keywords: keywords(`${COMMON} ${FROM_KEYWORDS}`),
  run(context, operands, words) {
    const { db, issuer } = context;
    eachName(context, words, (name, state) => {
      const problem = dataSetProblem(name);
      if (problem !== undefined) throw invalid('DATASET NAME', name, problem);
      const first = firstQualifier(name);
      if (!db.knows(first)) throw new CommandError(`ICH09006I USER OR GROUP ${first} NOT DEFINED TO RACF`);
      const forGroup =
        db.groups.has(first) && (issuer.hasAuthority(first, 'CREATE') || issuer.has('operations', first));
      const may = first === issuer.id || forGroup || issuer.has('special', first);
      context.require(may, `ICH09025I NOT AUTHORIZED TO RACF PROTECT ${name}`);
      const generic = operands.flag('GENERIC') ?? hasWildcards(name, DATA_SET_NAMES);
      if (generic && !state.genericCommands)
        throw invalid(
          'DATASET NAME',
          name,
          'a generic profile needs SETROPTS GENERIC(DATASET) or GENCMD(DATASET)',
        );
      const [volume, ...others] = generic ? [] : operands.names('VOLUME');
      const wrong = [volume, ...others].find(
        (each) => each !== undefined && !/^[A-Z0-9@#$]{1,6}$/.test(each),
      );
      if (wrong !== undefined) throw invalid('VOLUME', wrong);
      const uacc = (issuer.user && connectionOf(issuer.user, issuer.group)?.uacc) ?? 'NONE';
      const identity = { class: DATASET, name, generic, volume, uacc };
      if (state.profiles.current.has(keyOf(identity)))
        throw new CommandError(`ICH09005I DATASET ${name} ALREADY DEFINED TO RACF`);
      const profile = described(
        context,
        operands,
        freshProfile(context, identity, modelOf(context, operands, state)),
      );
      db.setProfile({ ...profile, otherVolumes: others.length > 0 ? others : undefined });
    });
  },
};

export const alterDataSet: CommandDefinition = {
  name: 'ALTDSD',
  alias: 'ALD',
  event: 11,
  positional: ['DATASET NAME'],
  keywords: keywords(`${COMMON} GLOBALAUDIT()`),
  run(context, operands, words) {
    eachName(context, words, (name, state) => {
      const profile = existingProfile(state, name, wantedBy(operands), 'ICH22001I');
      requireAlter(context, operands, profile, 'ICH22005I');
      context.db.setProfile(described(context, operands, profile));
    });
  },
};

export const deleteDataSet: CommandDefinition = {
  name: 'DELDSD',
  alias: 'DD',
  event: 15,
  positional: ['DATASET NAME'],
  keywords: keywords(FINDING),
  run(context, operands, words) {
    eachName(context, words, (name, state) => {
      const profile = existingProfile(state, name, wantedBy(operands), 'ICH09020I');
      context.require(context.issuer.administers(profile), `ICH09011I NOT AUTHORIZED TO DELETE ${name}`);
      context.db.setProfile(profile, false);
    });
  },
};
