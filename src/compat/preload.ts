// The host loads this into every Node process of a component, before the component's own code.
import './register.ts';
import { isMainThread } from 'node:worker_threads';
import { answerDrain } from './answer-drain.ts';
import { bindToLoopback } from './bind-to-loopback.ts';
import { keepBlockletJsLocal } from './local-blocklet-js.ts';

bindToLoopback();
keepBlockletJsLocal();
if (isMainThread) answerDrain();
