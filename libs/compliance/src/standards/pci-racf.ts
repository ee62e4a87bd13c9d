import { pciMember } from './pci';
import { ANCHORS } from './racf';

const CARD_DATA = 'SENSTYPE=(PCI-PAN PCI-PAN-CLR PCI-AUTH)';

function control(requirement: string, severity: string, description: string): string {
  return `CONTROL ${pciMember('RACF', requirement)} SEVERITY(${severity}) DESCRIPTION('${description}')`;
}

/** A rule on who is on the access lists of the data with one label. */
function population(label: string, member: string, data: string): string {
  return `DOMAIN ${member} SELECT(RACF_ACCESS(SENSTYPE=${label} ACCESS>NONE))
RULE 7.2.2-${member} DOMAIN(${member}) CAPTION('Only approved ids are permitted to ${data}')
  TEST LISTED RACF_ACCESS(EXISTS(ID:POPULATE_PCI_${member}.ID)) DESCRIPTION('The id is listed in ${member}'),
    MEND('{PERMIT} DELETE' '{REFRESH}')
ENDRULE`;
}

export const PCI_RACF = `STANDARD PCI-DSS VERSION('2.0') ESM(RACF),
  DESCRIPTION('The requirements of PCI-DSS on access and passwords that a RACF database can decide')

DOMAIN OPTIONS SELECT(SYSTEM)

${control('7.2.2', 'HIGH', 'Card data is open only to those whose work needs it.')}
${population('PCI-PAN', 'PCIPAN', 'account numbers')}
${population('PCI-PAN-CLR', 'PCIPANCL', 'account numbers in clear')}
${population('PCI-AUTH', 'PCIAUTH', 'authentication data')}
DOMAIN OPERATIONS SELECT(RACF(CLASS=USER (OPERATIONS OR EXISTS(GRPOPER)))) SUMMARY(RACF(OPERATIONS GRPOPER))
RULE 7.2.2-OPERATIONS DOMAIN(OPERATIONS) CAPTION('OPERATIONS opens card data to no one else')
  TEST LISTED RACF(EXISTS(KEY:POPULATE_PCI_PCIPAN.ID) EXISTS(KEY:POPULATE_PCI_PCIPANCL.ID)
      EXISTS(KEY:POPULATE_PCI_PCIAUTH.ID)) OTHERWISE(UNDECIDED),
    DESCRIPTION('A user with OPERATIONS is approved for all card data'),
    ADVICE('The attribute needs no permit. See with pacworks racf reach whether it opens card data to this user.')
ENDRULE

${control('7.2.3', 'HIGH', 'Whatever is not expressly allowed is refused.')}
RULE 7.2.3-PROTECTALL DOMAIN(OPTIONS) CAPTION('A data set without a profile is refused')
  TEST OPTION SYSTEM(PROTECTALL=FAILURES) MEND('SETROPTS PROTECTALL(FAILURES)')
ENDRULE
DOMAIN CARD_DATA SELECT(SENSITIVE(${CARD_DATA}))
RULE 7.2.3-COVERED DOMAIN(CARD_DATA) CAPTION('Profiles protect all card data')
  TEST COVERED SENSITIVE(PROTECTED=YES) MEND('{DEFINE}' '{REFRESH}'),
    ADVICE('The class must be active, with generics for a mask. The first qualifier of a data set must be a user or a group.')
ENDRULE
DOMAIN CARD_PROFILES SELECT(RACF(CLASS<>(USER GROUP) ${CARD_DATA}) RACF_ACCESS(ID='*' ${CARD_DATA})
  RACF_GLOBAL(${CARD_DATA}))
RULE 7.2.3-DEFAULT DOMAIN(CARD_PROFILES) CAPTION('Card data is open to no one by default')
  TEST UACC RACF(UACC=NONE) MEND('{ALTER} UACC(NONE)' '{REFRESH}')
  TEST WARNING RACF(WARNING=NO) MEND('{ALTER} NOWARNING' '{REFRESH}')
  TEST EVERYONE RACF_ACCESS(ACCESS=NONE) DESCRIPTION('ID(*) has no access') MEND('{PERMIT} DELETE' '{REFRESH}')
  TEST GLOBAL RACF_GLOBAL(ACCESS=NONE) DESCRIPTION('The global access table gives no access'),
    MEND('{DELETE}' '{REFRESH}')
ENDRULE

${control('8.5.5', 'MEDIUM', 'An account that has been idle for 90 days cannot be used.')}
RULE 8.5.5 DOMAIN(OPTIONS) CAPTION('Users are revoked after at most 90 idle days')
  TEST OPTION SYSTEM(INACTIVE<=90) MEND('SETROPTS INACTIVE(90)')
  TEST RECORDED SYSTEM(INITSTATS=YES) DESCRIPTION('The dates of sign-ons are kept') MEND('SETROPTS INITSTATS')
ENDRULE

${control('8.5.9', 'MEDIUM', 'No password is older than 90 days.')}
RULE 8.5.9 DOMAIN(OPTIONS) CAPTION('Passwords last at most 90 days')
  TEST OPTION SYSTEM(PWDINTERVAL<=90) MEND('SETROPTS PASSWORD(INTERVAL(90))')
ENDRULE
DOMAIN INTERACTIVE SELECT(RACF(CLASS=USER NOT PROTECTED))
RULE 8.5.9-USERS DOMAIN(INTERACTIVE) ${ANCHORS} CAPTION('No user''s password lasts longer')
  TEST INTERVAL RACF(PASSINT<=90 OR PASSINT_EFFECTIVE<=90),
    DESCRIPTION('The password expires within 90 days') MEND('PASSWORD USER({KEY}) INTERVAL(30)'),
    ADVICE('Any interval will do that exceeds neither 90 nor the system''s.')
ENDRULE

${control('8.5.10', 'MEDIUM', 'A password has seven characters or more.')}
RULE 8.5.10 DOMAIN(OPTIONS) CAPTION('No password rule allows fewer than seven characters')
  TEST OPTION SYSTEM(PWDMINLENGTH>=7),
    MEND('SETROPTS PASSWORD(NORULES)' 'SETROPTS PASSWORD(RULE1(LENGTH(7:8) ALPHANUM(1:8)))')
ENDRULE

${control('8.5.11', 'MEDIUM', 'A password has both letters and digits.')}
RULE 8.5.11 DOMAIN(OPTIONS) CAPTION('Every password rule demands a letter and a digit')
  TEST OPTION SYSTEM(PWDALPHANUM=YES),
    MEND('SETROPTS PASSWORD(NORULES)' 'SETROPTS PASSWORD(RULE1(LENGTH(7:8) ALPHANUM(1:8)))')
ENDRULE

${control('8.5.12', 'MEDIUM', 'A new password differs from the four before it.')}
RULE 8.5.12 DOMAIN(OPTIONS) CAPTION('The last four passwords cannot be used again')
  TEST OPTION SYSTEM(PWDHISTORY>=4) MEND('SETROPTS PASSWORD(HISTORY(4))')
ENDRULE

${control('8.5.13', 'MEDIUM', 'An account is locked after six wrong passwords at most.')}
RULE 8.5.13 DOMAIN(OPTIONS) CAPTION('A sixth wrong password revokes the user'),
  DESCRIPTION('REVOKE(n) tolerates n wrong passwords and revokes at the next, so 5 is the most that locks at six.')
  TEST OPTION SYSTEM(PWDREVOKE<=5) MEND('SETROPTS PASSWORD(REVOKE(5))')
ENDRULE

ENDSTANDARD
`;
