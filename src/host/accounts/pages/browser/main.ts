import type { PageName } from '../page-data.ts';
import { asFailure } from './failure.ts';
import { leaveFor, pageData, signInAgainUrl } from './page.ts';
import { startTheme } from './theme.ts';
import { showJoin } from './views/join.ts';
import { showProfile } from './views/profile.ts';
import { showBroken, showDeadLink, showNoAccess } from './views/refusals.ts';
import { showReset } from './views/reset.ts';
import { showSignIn } from './views/sign-in.ts';

const VIEWS: Record<PageName, () => Promise<void>> = {
  signIn: showSignIn,
  join: showJoin,
  reset: showReset,
  profile: showProfile,
  noAccess: showNoAccess,
};

async function show(): Promise<void> {
  try {
    await VIEWS[pageData.page]();
  } catch (error) {
    const failure = asFailure(error);
    if (failure.code === 'invalid_link' || failure.details.field === 'token') showDeadLink();
    else if (failure.code === 'unauthenticated') await leaveFor(signInAgainUrl());
    else showBroken(failure);
  }
}

// The script blocks the first paint, so the other theme never flashes.
startTheme();
addEventListener('DOMContentLoaded', show);
// Another link pasted into the same tab differs only in its fragment.
addEventListener('hashchange', () => location.reload());
// A page that Back brings out of the browser's cache may show a login that has ended.
addEventListener('pageshow', ({ persisted }) => persisted && location.reload());
