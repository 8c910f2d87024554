import { checkCall, isSignedCall } from './check-call.ts';
import { type Middleware, sendError, sendRefusal } from './http.ts';

/**
 * Lets only signed calls from the app's components through.
 * @example
 * app.post('/api/reindex', express.json(), verifySig, reindex);
 */
export const verifySig: Middleware = (req, res, next) => {
  if (!isSignedCall(req)) {
    return sendError(res, 400, {
      error: 'Bad Request',
      reason: 'This route takes only signed calls. Use component.call.',
    });
  }
  const refusal = checkCall(req);
  if (!refusal) return next();
  sendRefusal(res, refusal.isFinal ? refusal : { ...refusal, error: 'verify sig failed' });
};

export default { verifySig };
