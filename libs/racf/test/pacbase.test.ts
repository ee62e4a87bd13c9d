import { racfProduct } from '../src';
import { DEFAULT_INTERFACES, heldLevel, identify, libraryCodes, tableCodes } from '#saf';
import { Site } from './site';

const { pacbase, pactable } = DEFAULT_INTERFACES;

describe('levels', () => {
  const LIBRARIES =
    'AU U\nSETR CLASSACT(PACB PACT)\nRDEF PACB (4LI1 3LI1 2LI1 1LI1 0LI1 4LI2 3LI2 2LI2 1LI2 0LI2 3$$$)';
  const level = (site: Site, library: string, user = 'U') =>
    heldLevel(racfProduct(site.db), pacbase, user, libraryCodes(library));

  it('35: a permit on 2LI1 gives level 2 there, and nothing in LI2', () => {
    const site = new Site(`${LIBRARIES}\nPE 2LI1 CL(PACB) ID(U)`);
    expect(level(site, 'LI1')).toMatchObject({ level: 2, resource: '2LI1' });
    expect(level(site, 'LI2')).toMatchObject({ level: 0, error: { type: 'C', code: 8 } });
  });

  it("falls back on the general right, unless the library's level 0 refuses", () => {
    const site = new Site(`${LIBRARIES}\nPE (3$$$ 0LI2) CL(PACB) ID(U)\nRDEF PACB 1£££ UACC(READ)`);
    expect(['LI1', 'LI2', '***', '###'].map((library) => level(site, library).level)).toEqual([3, 0, 1, 1]);
  });

  it('refuses an unknown user with T, and with L when the class cannot be loaded', () => {
    const site = new Site(`${LIBRARIES}\nRALT PACB 3$$$ UACC(READ)`);
    expect(level(site, 'LI1', 'NOBODY').error).toMatchObject({ type: 'T', code: 4 });
    site.must('SETR NOCLASSACT(PACB)');
    expect(level(site, 'LI1')).toMatchObject({ level: 0, error: { type: 'L' } });
  });

  it("39: Pactable tries the sub-system's right before the sub-schema's", () => {
    expect(tableCodes('TABLE', '1', '3')).toEqual(['13TABLE', '$3TABLE', '1$TABLE', '$$TABLE', '$$$$$$$$']);
    const site = new Site(
      `${LIBRARIES}\nRDEF PACT (1$3TABLE 31$TABLE)\nPE (1$3TABLE 31$TABLE) CL(PACT) ID(U)`,
    );
    expect(heldLevel(racfProduct(site.db), pactable, 'U', tableCodes('TABLE', '1', '3'))).toMatchObject({
      level: 1,
      resource: '1$3TABLE',
    });
  });
});

describe('a * line submitted by U1', () => {
  const site = new Site(
    'AU (U1 U2 U3)\nSETR CLASSACT(SURROGAT)\nRDEF SURROGAT U3.SUBMIT\nPE U3.SUBMIT CL(SURROGAT) ID(U1)',
  );
  const as = (settings: object, user: string, password = '') =>
    identify(racfProduct(site.db), { ...pacbase, ...settings }, 'U1', { user, password });

  it("36: in strict mode is blank or U1's own", () => {
    const strict = { flexible: false };
    expect([as(strict, ''), as(strict, 'U1'), as(strict, 'U2', 'RIGHT')].map((each) => each.as)).toEqual([
      'submitter',
      'submitter',
      'nobody',
    ]);
  });

  it('37: in flexible mode needs the password, or a SURROGAT permit', () => {
    expect(as({}, 'U2')).toMatchObject({ as: 'nobody', error: { type: 'P' } });
    expect([as({}, 'U2', 'ANY').as, as({}, 'U3').as]).toEqual(['password', 'surrogate']);
  });

  it('38: is strict under Top Secret, whatever the indicator', () => {
    expect(as({ system: 'TSS', flexible: true }, 'U2', 'RIGHT').as).toBe('nobody');
  });
});
