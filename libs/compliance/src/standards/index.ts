import { PCI_ACF2 } from './pci-acf2';
import { PCI_RACF } from './pci-racf';
import { STIG_RACF } from './stig-racf';

/** By security product, the CARLa of each shipped standard. */
export const SHIPPED: Readonly<Record<string, Readonly<Record<string, string>>>> = {
  RACF: { STIG: STIG_RACF, 'PCI-DSS': PCI_RACF },
  ACF2: { 'PCI-DSS': PCI_ACF2 },
};
