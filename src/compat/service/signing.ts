// Components never get the app's secret key. They ask the host to sign with it.
import { z } from 'zod';
import { HttpError } from '../../http/http-error.ts';
import { readJson } from '../../http/read-json.ts';
import { canonicalJson } from '../../identity/canonical-json.ts';
import { deriveKey, MAX_KEY_INDEX } from '../../identity/derive-key.ts';
import { type Message, messageBytes } from '../../identity/message-bytes.ts';
import { SIGNATURE_ENCODINGS, Wallet, type WalletType } from '../../identity/wallet.ts';
import { isApiKeyOf } from './credentials.ts';
import type { Route } from './route.ts';
import { walletType } from './wallet-type.ts';

// Blockyard never rotates the app's key, so the permanent key (`psk`) is the same one.
const keyOptions = z.object({ keyType: z.enum(['sk', 'psk']).optional(), type: walletType });

const bufferPayload = z.object({ __type: z.literal('buffer'), data: z.hex() });

export const sign = signingRoute(
  z.object({
    payload: z.unknown().refine((payload) => payload !== undefined && payload !== null, 'There is nothing to sign'),
    options: keyOptions
      .extend({ hashBeforeSign: z.boolean().optional(), encoding: z.enum(SIGNATURE_ENCODINGS).optional() })
      .prefault({}),
  }),
  ({ payload, options }, appKey) => {
    const wallet = appWallet(appKey, options.type.kind);
    const signature = wallet.sign(messageOf(payload), options.hashBeforeSign, options.encoding);
    return { signature, publicKey: wallet.publicKey };
  },
);

export const signJwt = signingRoute(
  z.object({
    payload: z.record(z.string(), z.unknown()).nullish(),
    options: keyOptions
      .extend({ doSign: z.boolean().optional(), version: z.enum(['1.0.0', '1.1.0']).optional() })
      .prefault({}),
  }),
  ({ payload, options }, appKey) => {
    const wallet = appWallet(appKey, options.type.kind);
    return { token: wallet.signJWT(payload ?? {}, options.doSign, options.version), publicKey: wallet.publicKey };
  },
);

export const signEth = signingRoute(
  z.object({ data: z.string(), hashBeforeSign: z.boolean().optional(), options: keyOptions.optional() }),
  ({ data, hashBeforeSign }, appKey) => {
    const wallet = appWallet(appKey, 'ethereum');
    return { signature: wallet.signETH(data, hashBeforeSign), publicKey: wallet.publicKey };
  },
);

export const derive = signingRoute(
  z.object({
    sub: z.string().min(1),
    type: walletType,
    index: z.int().min(0).max(MAX_KEY_INDEX).nullish(),
    options: keyOptions.optional(),
  }),
  ({ sub, type, index }, appKey) => new Wallet(deriveKey(appKey, sub, index ?? 0), type).toJSON(),
);

function signingRoute<Body>(schema: z.ZodType<Body>, answer: (body: Body, appKey: Buffer) => object): Route {
  return async (request, context) => {
    const body = await readJson(request);
    if (!isApiKeyOf(context, request.headers['x-component-did'], body.apiKey)) {
      const message = 'apiKey must be the BLOCKLET_COMPONENT_API_KEY of the component that x-component-did names.';
      throw new HttpError(401, message, 'unauthorized');
    }
    const { data, error } = schema.safeParse(body);
    if (error) {
      const problems = error.issues.map(({ path, message }) => `${path.join('.')}: ${message}`);
      throw new HttpError(400, problems.join('; '), 'invalid_request');
    }
    try {
      return answer(data, messageBytes(context.keys.app.key.hex));
    } catch (cause) {
      throw cause instanceof RangeError ? new HttpError(400, cause.message, 'invalid_request') : cause;
    }
  };
}

function appWallet(appKey: Buffer, kind: WalletType['kind']): Wallet {
  return new Wallet(appKey, { kind, role: 'application' });
}

function messageOf(payload: unknown): Message {
  if (typeof payload === 'string') return payload;
  const buffer = bufferPayload.safeParse(payload);
  return Buffer.from(buffer.data?.data ?? canonicalJson(payload), buffer.success ? 'hex' : 'utf8');
}
