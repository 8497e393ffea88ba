import { judge } from './launch.mjs';
import { step } from './runner.mjs';

// Explicit steps, and a step that failed, leave nothing to verify.
const state = process.env.STATE_snapshot;
if (state) step(() => judge('verify', state));
