// Live or test mode, for every call that this process makes.

export interface Environments {
  getLivemode(): boolean;
  setLivemode(isLive: boolean): void;
  getTestMode(): boolean;
  setTestMode(isTest: boolean): void;
}

/** In order of precedence, each with the value that means live mode. */
const VARIABLES = { PAYMENT_LIVEMODE: true, PAYMENT_LIVE_MODE: true, PAYMENT_TEST_MODE: false };
const BOOLEANS = new Map([
  ['true', true],
  ['1', true],
  ['false', false],
  ['0', false],
]);

let livemode: boolean | undefined;

export const environments: Environments = {
  getLivemode() {
    livemode ??= livemodeFromVariables();
    return livemode;
  },
  setLivemode(isLive) {
    livemode = toBoolean(isLive, 'The argument of setLivemode');
  },
  getTestMode: () => !environments.getLivemode(),
  setTestMode(isTest) {
    livemode = !toBoolean(isTest, 'The argument of setTestMode');
  },
};

function livemodeFromVariables(): boolean {
  for (const [name, meansLive] of Object.entries(VARIABLES)) {
    const value = process.env[name]?.trim();
    if (value) return toBoolean(value, name) === meansLive;
  }
  return true;
}

/** A guess could bill real customers for a test, or nobody for real usage. */
function toBoolean(value: unknown, what: string): boolean {
  const known = BOOLEANS.get(String(value).toLowerCase());
  if (known === undefined) throw new TypeError(`${what} must be true or false, not ${JSON.stringify(value)}.`);
  return known;
}
