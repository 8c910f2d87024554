/** The built-in billing has the DID of Payment Kit, which is where the published client sends its calls. */
export const BILLING_DID = 'z2qaCNvKMv5GjouKdcDWexv6WqtHbpNPQDnAk';

/** The id of the element that the script of billing's page fills. */
export const CUSTOMER_PAGE_ROOT = 'billing';
