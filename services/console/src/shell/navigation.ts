import { to, type Place } from '../api/address';
import type { Tab } from '../ui/layout';

export const CHANGE_TABS: readonly Tab[] = [
  ['Changes', '/changes'],
  ['Events', '/events'],
  ['Sites', '/sites'],
  ['Queries', '/queries'],
  ['Locked libraries', '/locks'],
];
export const SECURITY_TABS: readonly Tab[] = [
  ['Users', '/security/users'],
  ['Groups', '/security/groups'],
  ['Profiles', '/security/profiles'],
  ['Command line', '/security/commands'],
  ['Why was this refused?', '/security/why'],
];
export const AUDIT_TABS: readonly Tab[] = [
  ['Live', '/audit/live'],
  ['Search', '/audit/search'],
  ['CARLa', '/audit/carla'],
  ['Verification', '/audit/verification'],
];
export const ALERT_TABS: readonly Tab[] = [
  ['Alerts', '/alerts'],
  ['Silences', '/alerts/silences'],
  ['Delivery', '/alerts/delivery'],
];
export const OPERATIONS_TABS: readonly Tab[] = [
  ['Services', '/operations/services'],
  ['Jobs', '/operations/jobs'],
  ['Traces', '/operations/traces'],
];

export interface NavigationSection {
  readonly label: string;
  readonly href: string;
  /** The addresses that belong to it. */
  readonly covers: RegExp;
  readonly tabs?: readonly Tab[];
}

export function sectionsFor(place: Place): NavigationSection[] {
  return [
    { label: 'Repository', href: to.library(place), covers: /^\/libraries\/[^/]+(\/entities.*)?$/ },
    { label: 'COBOL', href: to.library(place, '/cobol'), covers: /^\/libraries\/[^/]+\/cobol/ },
    {
      label: 'Changes',
      href: '/changes',
      covers: /^\/(changes|events|sites|queries|locks)/,
      tabs: CHANGE_TABS,
    },
    { label: 'Security', href: '/security/users', covers: /^\/security/, tabs: SECURITY_TABS },
    { label: 'Audit', href: '/audit/live', covers: /^\/audit/, tabs: AUDIT_TABS },
    { label: 'Alerts', href: '/alerts', covers: /^\/alerts/, tabs: ALERT_TABS },
    { label: 'Compliance', href: '/compliance', covers: /^\/compliance/ },
    { label: 'Operations', href: '/operations/services', covers: /^\/operations/, tabs: OPERATIONS_TABS },
    { label: 'API', href: '/api', covers: /^\/api/ },
  ];
}
