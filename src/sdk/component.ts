import { call } from './calls/call.ts';
import { waitForComponentRunning } from './calls/wait-for-running.ts';
import { getPackResources, getResources } from './resources.ts';
import { getComponentMountPoint, getComponentWebEndpoint, getRelativeUrl, getUrl } from './urls.ts';

export { CallError } from './calls/call-error.ts';
export type { CallOptions, CallResponse, FailedAttempt, RetryOptions } from './calls/types.ts';
export type { Resource, ResourceQuery, ResourceType } from './resources.ts';
export {
  call,
  getComponentMountPoint,
  getComponentWebEndpoint,
  getPackResources,
  getRelativeUrl,
  getResources,
  getUrl,
  waitForComponentRunning,
};

export default {
  call,
  getComponentMountPoint,
  getComponentWebEndpoint,
  getPackResources,
  getRelativeUrl,
  getResources,
  getUrl,
  waitForComponentRunning,
};
