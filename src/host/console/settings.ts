// No handler here passes `reveal`, so secrets stay on the host.
import { z } from 'zod';
import { parseInput } from '../../http/parse-input.ts';
import type { ConsoleApi } from './api-types.ts';
import type { ConsoleContext } from './context.ts';
import type { ConsoleRequest, Handlers } from './handlers.ts';

const newValue = z.object({ value: z.string('Send the new value as text, in "value".') });

export const SETTING_HANDLERS = {
  'GET /settings': async ({ query }, { operations }) => ({
    settings: await operations.listSettings({ component: query.get('component') || undefined }),
  }),
  'PUT /settings/:component/:name': (request, context) =>
    change(request, context, parseInput(newValue, request.body).value),
  'DELETE /settings/:component/:name': (request, context) => change(request, context, undefined),
} satisfies Partial<Handlers>;

async function change(
  { params: { component = '', name = '' } }: ConsoleRequest,
  { operations }: ConsoleContext,
  value: string | undefined,
): Promise<ConsoleApi['GET /settings']['reply']> {
  await operations.changeSetting({ component, name, value });
  return { settings: await operations.listSettings({ component }) };
}
