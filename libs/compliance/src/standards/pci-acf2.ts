import { pciMember } from './pci';

function control(requirement: string, severity: string, description: string): string {
  return `CONTROL ${pciMember('ACF2', requirement)} SEVERITY(${severity}) DESCRIPTION('${description}')`;
}

function option(record: string, fields: string): string {
  return `MEND('SET CONTROL(GSO)' 'CHANGE ${record} ${fields}' 'F ACF2,REFRESH(${record})')`;
}

/** A rule on who reaches the data with one label, through whichever entry, privilege or mode. */
function population(label: string, member: string, data: string): string {
  return `DOMAIN ${member} SELECT(ACF2_ACCESS(SENSTYPE=${label}))
RULE 7.2.2-${member} DOMAIN(${member}) CAPTION('Only approved logonids reach ${data}')
  TEST LISTED ACF2_ACCESS(EXISTS(LID:POPULATE_PCI_${member}.ID)) DESCRIPTION('The logonid is listed in ${member}'),
    ADVICE('THROUGH names the entry, privilege or mode that gives the access. Narrow that, or approve the logonid.')
ENDRULE`;
}

export const PCI_ACF2 = `STANDARD PCI-DSS VERSION('2.0') ESM(ACF2),
  DESCRIPTION('The requirements of PCI-DSS on access and passwords that an ACF2 database can decide')

DOMAIN OPTIONS SELECT(SYSTEM)
DOMAIN INTERACTIVE SELECT(ACF2_LID(USABLE NOT RESTRICT NOT STC))

${control('7.2.2', 'HIGH', 'Card data is open only to those whose work needs it.')}
${population('PCI-PAN', 'PCIPAN', 'account numbers')}
${population('PCI-PAN-CLR', 'PCIPANCL', 'account numbers in clear')}
${population('PCI-AUTH', 'PCIAUTH', 'authentication data')}
DOMAIN MAINTAINERS SELECT(ACF2_LID(MAINT))
RULE 7.2.2-MAINT DOMAIN(MAINTAINERS) CAPTION('MAINT opens card data to no one else')
  TEST LISTED ACF2_LID(EXISTS(LID:POPULATE_PCI_PCIPAN.ID) EXISTS(LID:POPULATE_PCI_PCIPANCL.ID)
      EXISTS(LID:POPULATE_PCI_PCIAUTH.ID)) OTHERWISE(UNDECIDED),
    DESCRIPTION('A logonid with MAINT is approved for all card data'),
    ADVICE('The programs of its MAINT records pass every rule. See whether they can show card data.')
ENDRULE

${control('7.2.3', 'HIGH', 'Whatever is not expressly allowed is refused.')}
RULE 7.2.3-MODE DOMAIN(OPTIONS) CAPTION('A data set that no rule allows is refused')
  TEST OPTION SYSTEM(MODE_NORULE=ABORT MODE_NOMODE=ABORT) ${option('OPTS', 'MODE(ABORT)')}
  TEST SAF SYSTEM(SAF=YES) DESCRIPTION('Resources are checked too') ${option('OPTS', 'SAF')}
ENDRULE
DOMAIN CARD_DATA SELECT(SENSITIVE(SENSTYPE=(PCI-PAN PCI-PAN-CLR PCI-AUTH)))
RULE 7.2.3-DEFAULT DOMAIN(CARD_DATA) CAPTION('Card data is open to no one by default')
  TEST EVERYONE SENSITIVE(DEFAULT_ACCESS=NONE) DESCRIPTION('A logonid that no entry names has no access'),
    ADVICE('THROUGH names the entry for everyone, or the mode, that gives the access.')
ENDRULE

${control('8.5.5', 'MEDIUM', 'An account that has been idle for 90 days cannot be used.')}
RULE 8.5.5 DOMAIN(INTERACTIVE) CAPTION('No usable logonid has been idle for more than 90 days')
  TEST IDLE ACF2_LID(IDLE_DAYS<=90) MEND('SET LID' 'CHANGE {LID} SUSPEND')
ENDRULE

${control('8.5.9', 'MEDIUM', 'No password is older than 90 days.')}
RULE 8.5.9 DOMAIN(OPTIONS) CAPTION('Passwords last at most 90 days')
  TEST OPTION SYSTEM(PSWDMAX<=90) ${option('PSWD', 'PSWDMAX(90)')}
ENDRULE
RULE 8.5.9-USERS DOMAIN(INTERACTIVE) CAPTION('No logonid''s password lasts longer')
  TEST INTERVAL ACF2_LID(MAXDAYS_EFFECTIVE<=90) MEND('SET LID' 'CHANGE {LID} MAXDAYS(90)')
ENDRULE

${control('8.5.10', 'MEDIUM', 'A password has seven characters or more.')}
RULE 8.5.10 DOMAIN(OPTIONS) CAPTION('No password has fewer than seven characters')
  TEST OPTION SYSTEM(MINPSWD>=7) ${option('PSWD', 'MINPSWD(7)')}
ENDRULE

${control('8.5.11', 'MEDIUM', 'A password has both letters and digits.')}
RULE 8.5.11 DOMAIN(OPTIONS) CAPTION('A password needs a letter and a digit')
  TEST OPTION SYSTEM(PSWDALPH=YES PSWDNMIC=YES) ${option('PSWD', 'PSWDALPH PSWDNMIC')}
ENDRULE

${control('8.5.12', 'MEDIUM', 'A new password differs from the four before it.')}
RULE 8.5.12 DOMAIN(OPTIONS) CAPTION('The last four passwords cannot be used again')
  TEST OPTION SYSTEM(PSWDHIST>=4) ${option('PSWD', 'PSWDHST')}
ENDRULE

${control('8.5.13', 'MEDIUM', 'An account is locked after six wrong passwords at most.')}
RULE 8.5.13 DOMAIN(OPTIONS) CAPTION('A sixth wrong password suspends the logonid')
  TEST OPTION SYSTEM(PASSLMT<=6) ${option('PSWD', 'PASSLMT(6)')}
ENDRULE

ENDSTANDARD
`;
