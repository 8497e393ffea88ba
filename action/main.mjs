import { exportCommand } from './install.mjs';
import { judge, start, workingDirectory } from './launch.mjs';
import { input, set, step } from './runner.mjs';
import { claimStart, newFolder, rememberStart } from './snapshots.mjs';

step(() => {
  const command = input('command').toLowerCase();
  if (command === 'scan') return judge(command);
  if (command === 'verify') return judge(command, claimStart(workingDirectory()));
  if (command !== '' && command !== 'start')
    throw new Error(`command: "${command}" is not known. Write start, verify or scan, or leave it out.`);

  const state = newFolder();
  const code = start(state);
  if (code !== 0) return code;
  if (command === 'start') rememberStart(state, workingDirectory());
  else set('GITHUB_STATE', 'snapshot', state);
  // For `mark`, `run` and the test hooks in later steps.
  set('GITHUB_ENV', 'LOGCHECK_STATE', state);
  exportCommand(workingDirectory());
  return 0;
});
