import type { ComponentType } from 'react';
import { BillingPage } from './pages/billing/billing-page.tsx';
import { ComponentsPage } from './pages/components/components-page.tsx';
import { EventsPage } from './pages/events/events-page.tsx';
import { LogsPage } from './pages/logs/logs-page.tsx';
import { OverviewPage } from './pages/overview.tsx';
import { SettingsPage } from './pages/settings/settings-page.tsx';
import { UsersPage } from './pages/users/users-page.tsx';
import type { Text } from './text/en.ts';

export interface Section {
  /** The first segment of its addresses. Its page reads the rest with `usePlace`. */
  segment: string;
  icon: string;
  title(text: Text): string;
  Page: ComponentType;
}

/** In the order of the menu. An entry here is all that a new page needs. */
export const SECTIONS: Section[] = [
  { segment: '', icon: 'mdi:view-dashboard-outline', title: (text) => text.overview.title, Page: OverviewPage },
  { segment: 'components', icon: 'mdi:cube-outline', title: (text) => text.components.title, Page: ComponentsPage },
  { segment: 'logs', icon: 'mdi:text-long', title: (text) => text.logs.title, Page: LogsPage },
  { segment: 'events', icon: 'mdi:lightning-bolt-outline', title: (text) => text.events.title, Page: EventsPage },
  { segment: 'users', icon: 'mdi:account-multiple-outline', title: (text) => text.users.title, Page: UsersPage },
  { segment: 'billing', icon: 'mdi:wallet-outline', title: (text) => text.billing.title, Page: BillingPage },
  { segment: 'settings', icon: 'mdi:tune-variant', title: (text) => text.settings.title, Page: SettingsPage },
];
