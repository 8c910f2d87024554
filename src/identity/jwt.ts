export type Claims = Record<string, unknown>;

export interface DecodedJwt {
  header: Claims;
  claims: Claims;
  /** The text that the signature covers. */
  signedText: string;
  /** In base64url. */
  signature: string;
}

/** Splits a JWT into its parts without checking the signature. Undefined if the text is not a JWT. */
export function decodeJwt(token: string): DecodedJwt | undefined {
  const [headerPart, claimsPart, signature, ...rest] = token.split('.');
  if (!headerPart || !claimsPart || !signature || rest.length > 0) return undefined;
  const header = decodePart(headerPart);
  const claims = decodePart(claimsPart);
  return header && claims && { header, claims, signedText: `${headerPart}.${claimsPart}`, signature };
}

/** The text to sign, from the JSON of a header and of claims. */
export function jwtSignedText(headerJson: string, claimsJson: string): string {
  return `${Buffer.from(headerJson).toString('base64url')}.${Buffer.from(claimsJson).toString('base64url')}`;
}

export function nowInSeconds(): number {
  return Math.floor(Date.now() / 1000);
}

function decodePart(part: string): Claims | undefined {
  try {
    const value: unknown = JSON.parse(Buffer.from(part, 'base64url').toString());
    return typeof value === 'object' && value !== null && !Array.isArray(value) ? (value as Claims) : undefined;
  } catch {
    return undefined;
  }
}
