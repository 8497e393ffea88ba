import { writeFileSync } from 'node:fs';
import { join, posix, resolve } from 'node:path';
import { CONFIG_NAME, findConfig } from '../config/discover';
import { resolveSettings } from '../config/settings';
import { yamlString } from '../report/rule-yaml';
import { Content } from '../sources/decoding/content';
import { isKnownBinary } from '../sources/decoding/file-kind';
import { defaultGlob, Glob, GlobSet } from '../sources/discovery/glob';
import { type Found, Listing } from '../sources/discovery/listing';
import { displayName } from '../sources/discovery/names';
import { type ProjectKind, projectKindsIn, reportGlobsOf } from '../sources/test-reports/projects';
import { reasonOf, Trouble } from '../trouble';
import { Check } from './check';
import { StreamFeed } from './reading/stream-feed';

const SAMPLE_BYTES = 256 * 1024;
/** Logs by the folder that they are in, whatever their ending. */
const IN_LOG_FOLDERS = '**/{log,logs}/*.{txt,out,err,json,jsonl,ndjson}';

export interface FoundLog {
  readonly name: string;
  /** As in a report's sources; `empty` or `unreadable` where there was nothing to go by. */
  readonly format: string;
}

async function formatOf(file: Found, check: Check): Promise<string> {
  if (file.size === 0) return 'empty';
  const feed = new StreamFeed(check, 'stdin');
  try {
    const content = new Content(file);
    feed.push(await content.slice(0, SAMPLE_BYTES).finally(() => content.close()));
    feed.end();
  } catch {
    return 'unreadable';
  }
  return (await check.report()).sources[0]?.format as string;
}

function configText(globs: readonly string[]): string {
  const files =
    globs.length > 0
      ? [
          '# The logs and test reports to check. A pattern that matches no file fails the check.',
          'files:',
          ...globs.map((glob) => `  - ${yamlString(glob)}`),
        ]
      : [
          '# The logs to check. The default is every *.log outside node_modules and dot folders.',
          '# files:',
          '#   - "logs/*.log"',
        ];
  return [
    '# yaml-language-server: $schema=node_modules/logcheck/dist/schema.json',
    '',
    ...files,
    '',
    '# The lowest level that fails the build: warn, error or fatal.',
    'failOn: error',
    '',
    '# Records that do not fail it. Each failure suggests a rule.',
    '# allow:',
    '#   - contains: connection reset by peer',
    '#     reason: Browsers drop connections when a test ends.',
    '',
  ].join('\n');
}

/** Finds the logs below a folder and the test runners in it, and writes a config for them there. */
export async function init(folder: string): Promise<{ file: string; logs: FoundLog[]; runners: ProjectKind[] }> {
  const cwd = resolve(folder);
  const existing = findConfig(cwd);
  if (existing)
    throw new Trouble(
      'config-exists',
      `${displayName(existing, cwd, cwd, true)} exists already, and was left as it is. Edit it, or remove it first.`,
    );
  const settings = resolveSettings({ cwd });
  const globs = new GlobSet([defaultGlob(cwd, true), new Glob(IN_LOG_FOLDERS, cwd, true)], settings.stateFolder);
  const nameOf = (path: string) => displayName(path, cwd, cwd);
  const logs: FoundLog[] = [];
  for (const file of Listing.take({ globs, nameOf, siblings: false }).files) {
    if (isKnownBinary(file.head)) continue;
    const format = await formatOf(file, new Check(settings));
    if (file.path.endsWith('.log') || format !== 'none') logs.push({ name: nameOf(file.path), format });
  }
  const globOf = ({ name }: FoundLog) =>
    posix.join(posix.dirname(name).replace(/[[\](){}]/g, '\\$&'), `*${posix.extname(name)}`);
  try {
    const runners = projectKindsIn(cwd);
    const files = new Set([...reportGlobsOf(runners), ...logs.map(globOf)]);
    writeFileSync(join(cwd, CONFIG_NAME), configText([...files]), { flag: 'wx' });
    return { file: CONFIG_NAME, logs, runners };
  } catch (error) {
    throw new Trouble('config', `${CONFIG_NAME} cannot be written: ${reasonOf(error)}. Mend that, and run this again.`);
  }
}
