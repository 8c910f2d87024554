import { PASSWORD_LENGTH } from '../../../api-types.ts';
import type { FailureCode } from '../failure.ts';

const errors: Record<FailureCode, string> = {
  invalid_input: 'Something in the form is not right. Check it and try again.',
  invalid_json: 'The request arrived damaged. Reload the page and try again.',
  csrf: 'The request could not be verified. Allow cookies, reload the page and try again.',
  body_too_large: 'What you entered is too long. Shorten it and try again.',
  json_required: 'The request arrived damaged. Reload the page and try again.',
  too_many_attempts: 'Too many attempts. Wait a minute and try again.',
  internal_error: 'Something went wrong on our side. Try again in a moment.',
  busy: 'The app is busy. Try again in a moment.',
  unauthenticated: 'You have been signed out.',
  wrong_credentials: 'The e-mail or password is wrong.',
  wrong_password: 'That is not your current password.',
  sign_in_again: 'To keep your account safe, this change needs a recent sign-in.',
  sign_up_closed: 'You need an invitation to join. Ask the owner for one.',
  invalid_link: 'This link has expired or has been used. Ask for a new one.',
  email_unavailable: 'This e-mail address cannot be used. Try another.',
  last_credential: 'This is your only way to sign in. Set a password or add another passkey first.',
  too_many_passkeys: 'You have as many passkeys as an account can hold. Remove one first.',
  passkeys_unavailable: 'Passkeys do not work at this address. Use a password instead.',
  invalid_passkey: 'The passkey could not be verified. Try again.',
  not_found: 'That no longer exists. Reload the page.',
  offline: 'The app cannot be reached. Check your connection and try again.',
  passkey_cancelled: 'The passkey request was cancelled or timed out.',
  passkey_exists: 'This device already has a passkey for your account.',
  passkey_failed: 'Your device could not use a passkey. Try again, or use a password.',
  passkey_unknown: 'That passkey was not accepted. Try again, or use your password.',
};

export const en = {
  errors,
  retryIn: (seconds: number) => `Too many attempts. Try again in ${seconds === 1 ? 'a second' : `${seconds} seconds`}.`,
  roles: { owner: 'Owner', admin: 'Admin', member: 'Member', guest: 'Guest' },
  theme: { label: 'Theme', system: 'System theme', light: 'Light theme', dark: 'Dark theme' },
  language: 'Language',
  or: 'or',
  save: 'Save',
  cancel: 'Cancel',
  showPassword: 'Show password',
  backTo: (app: string) => `Back to ${app}`,
  signOut: 'Sign out',
  signInAgain: 'Sign in again',

  fields: {
    fullName: { label: 'Name', problem: 'Enter your name.' },
    email: { label: 'E-mail', problem: 'Enter a valid e-mail address.' },
    password: { label: 'Password', problem: 'Enter your password.' },
    currentPassword: { label: 'Current password', problem: 'Enter your current password.' },
    newPassword: {
      label: 'New password',
      hint: `At least ${PASSWORD_LENGTH.min} characters.`,
      problem: `Use ${PASSWORD_LENGTH.min} to ${PASSWORD_LENGTH.max} characters.`,
    },
    avatar: {
      label: 'Picture',
      hint: 'Optional. The address of an image.',
      problem: 'Enter an address that starts with https://, or a path on this app that starts with /.',
    },
    passkeyName: {
      label: 'Passkey name',
      hint: 'It helps you tell your passkeys apart.',
      problem: 'Enter a name for this passkey.',
    },
  },

  noPasskeys: {
    onIpAddress: 'Passkeys do not work on an IP address.',
    onHttp: 'Passkeys do not work without HTTPS.',
    inBrowser: 'This browser does not support passkeys.',
    cure: 'They need a domain name with HTTPS, or localhost.',
    openAt: (host: string) => `Open this page at ${host}`,
  },

  signIn: {
    title: 'Sign in',
    lead: (app: string) => `to continue to ${app}`,
    leadAgain: 'Confirm that it is you, or use another account.',
    withPasskey: 'Sign in with a passkey',
    noOwner: 'This app has no owner yet. If it is yours, open the link that the host printed when it started.',
    forgot: 'Forgot your password?',
    forgotHelp: 'Ask the owner for a reset link. If you run this app, make one with',
    noAccount: 'No account yet? ',
    join: 'Create one',
  },

  join: {
    setup: { title: 'Create the owner', lead: (app: string) => `The first account has full control of ${app}.` },
    invitation: { title: 'You are invited', lead: (app: string) => `Create an account to join ${app}.` },
    open: { title: 'Create an account', lead: (app: string) => `to continue to ${app}` },
    role: (role: string) => `Your role: ${role}`,
    submit: 'Create account',
    withPasskey: 'Use a passkey instead',
    hasAccount: 'Already have an account? ',
  },

  reset: {
    title: 'Reset your password',
    lead: 'Choose a new way to sign in. Your old password and passkeys no longer work.',
    submit: 'Save and sign in',
  },

  deadLink: {
    title: 'This link no longer works',
    lead: 'It has expired, has been used, or was not copied whole. Ask whoever sent it for a new one.',
  },
  closed: { title: 'By invitation only', lead: (app: string) => `Ask the owner of ${app} for an invitation link.` },
  noAccess: {
    title: 'You do not have access',
    lead: 'Your role does not allow this page. Ask the owner for access, or use another account.',
    switchAccount: 'Switch account',
  },
  broken: { title: 'This page could not be loaded', retry: 'Try again' },

  profile: {
    title: 'Your account',
    menu: 'Account',
    details: {
      title: 'Profile',
      lead: (app: string) => `How you appear in ${app}.`,
      joined: (date: string) => `Joined ${date}`,
      saved: 'Profile saved',
    },
    password: {
      title: 'Password',
      lead: 'Sign in with it and your e-mail address.',
      leadWithout: 'You have none yet. With one, you can sign in where you have no passkey.',
      foot: 'Other devices will be signed out.',
      change: 'Change password',
      set: 'Set password',
      saved: 'Password saved',
    },
    passkeys: {
      title: 'Passkeys',
      lead: 'Sign in with your fingerprint, face or screen lock.',
      foot: 'A passkey works only for this app.',
      none: 'No passkeys yet',
      add: 'Add a passkey',
      create: 'Create passkey',
      added: 'Passkey added',
      addedOn: (date: string) => `Added ${date}`,
      usedOn: (date: string) => `Last used ${date}`,
      unused: 'Not used yet',
      remove: 'Remove',
      removeNamed: (name: string) => `Remove ${name}`,
      removeTitle: 'Remove this passkey?',
      removeLead: (name: string) => `You will no longer be able to sign in with “${name}”.`,
      removed: 'Passkey removed',
    },
    devices: {
      title: 'Devices',
      lead: 'Lost a device, or stayed signed in on a shared one? End every sign-in at once.',
      foot: 'Including this device.',
      signOut: 'Sign out everywhere',
    },
  },
};

export type Text = typeof en;
