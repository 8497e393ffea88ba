import { withLogcheck } from './jest';

// Its types would bring those of the DOM into the whole project.
const LogcheckEnvironment: ReturnType<typeof withLogcheck> = withLogcheck(
  require('jest-environment-jsdom').TestEnvironment,
);
export default LogcheckEnvironment;
