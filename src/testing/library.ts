// All that users and the runners' adapters take from logcheck. It is built into one file, as each test file loads it.
export * from '../index';
export { captureBrowser, flushBrowser } from './browser/pages';
export { passOn } from './capture/patch';
export { runningIn, TestHooks } from './test-hooks';
