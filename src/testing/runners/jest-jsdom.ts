import { withLogcheck } from './jest';

// An import would bring the types of the DOM into the whole project.
const { TestEnvironment } = require('jest-environment-jsdom') as {
  TestEnvironment: Parameters<typeof withLogcheck>[0];
};

const LogcheckEnvironment: typeof TestEnvironment = withLogcheck(TestEnvironment);
export default LogcheckEnvironment;
