import { onScales, SCALES } from '../headers/scales';
import { timestampEnd } from '../headers/timestamp';
import { Table } from '../row';
import { LETTERS, type Vocabulary } from '../vocabulary';
import { DOCKER_JSON, readDockerJson } from './docker';
import type { Peeled, Prefix } from './prefix';

/** For each ten of priorities, the last digits with which the severity is a warning or worse. */
const PRIORITY_TRIGGERS = Array.from({ length: 20 }, (_, tens) => {
  const digits = [...'0123456789'].filter((digit) => (tens * 10 + Number(digit)) % 8 <= 4);
  return `<${tens || ''}[${digits.join('')}]>`;
});

function readSyslog({ body }: Peeled, { groups = {} }: RegExpExecArray, vocabulary: Vocabulary): Peeled | undefined {
  const { priority = groups.high, severity, host, logger, timestamp } = groups;
  // `TIME ERROR shop:` and `TIME app.ERROR:` are headers, not a host and a program.
  const namesLevel = vocabulary.find(host ?? '') || vocabulary.find(logger?.split('.').pop() ?? '')?.wary === false;
  if (priority === undefined && (namesLevel || host === undefined || host.length === 1)) return undefined;
  const level =
    priority === undefined ? vocabulary.find(severity ?? '')?.level : onScales(Number(priority) % 8, [SCALES.syslog]);
  return { writer: `${host} ${logger}`, body, level, logger, timestamp };
}

/** A level or a time before a bar is a field of a header. */
function unlessField(found: Peeled, _: RegExpExecArray, vocabulary: Vocabulary): Peeled | undefined {
  const { writer } = found;
  const isField = vocabulary.find(writer)?.wary === false || LETTERS[writer] || timestampEnd(writer, 0) > 0;
  return isField ? undefined : found;
}

/** Node escapes backslashes and number signs, after it has written a tab as `\t`. Other producers escape nothing. */
function unescapeTap(found: Peeled): Peeled {
  if (!found.body.includes('\\') || found.body.replace(/\\[\\#]/g, '').includes('\\')) return found;
  const body = found.body.replace(/\\([\\#])/g, '$1');
  return { ...found, body: body.startsWith('{') ? body : body.replaceAll('\\t', '\t') };
}

const syslog = { name: 'syslog', firstLineOnly: true, entry: true, read: readSyslog } as const;

export const PREFIXES: readonly Prefix[] = [
  {
    name: 'docker',
    hidden: true,
    pattern: DOCKER_JSON,
    read: readDockerJson,
    // A piece of a long line has no line end.
    triggers: ['[^n]","stream":"std', String.raw`[^\\]n","stream":"std`],
    sample: '{"log":"ERROR declined\\n","stream":"stderr","time":"2026-01-05T10:00:01.120000000Z"}',
  },
  {
    name: 'cri',
    hidden: true,
    pattern: /^\d{4}-\d\d-\d\dT[\d:.]{8,18}(?:Z|[+-]\d\d:\d\d) (?<writer>stdout|stderr) (?<tag>[FP])(?: |$)/,
    read: (found, { groups }) => ({ ...found, partial: groups?.tag === 'P' }),
    triggers: ['std[oe][ur][tr] P'],
    sample: '2026-01-05T10:00:01.120000000Z stderr F ERROR declined',
  },
  {
    ...syslog,
    pattern:
      /^(?:<(?<priority>\d{1,3})>)?(?<timestamp>[A-Z][a-z]{2} [ \d]?\d \d\d:\d\d:\d\d(?:\.\d{1,6})?|\d{4}-\d\d-\d\dT[\d:.]{8,15}[+-]\d\d:?\d\d) (?:(?<host>[\w.-]{1,100}) )?(?:(?:kern|user|mail|daemon|auth|authpriv|syslog|cron|local\d)\.(?<severity>[a-z]+) )?(?<logger>[\w./@()-]{1,100})(?:\[\d+\])?:(?: |$)/,
    triggers: PRIORITY_TRIGGERS,
    sample: '<11>Jan  5 10:00:01 web-1 shop[41]: declined',
  },
  {
    ...syslog,
    pattern:
      /^<(?<priority>\d{1,3})>1 (?<timestamp>\S{1,40}) (?<host>\S{1,255}) (?<logger>\S{1,48}) \S{1,128} \S{1,32} (?:-|(?:\[(?:[^\]\\]|\\.){0,2000}\]){1,20}) ?\ufeff?/,
    sample: '<11>1 2026-01-05T10:00:01Z web-1 shop 41 - - declined',
  },
  {
    ...syslog,
    pattern: /^<(?<priority>\d{1,3})>(?=[A-Z][a-z]{2} [ \d]\d |\d)|^<(?<high>[89]|\d\d\d?)>/,
    sample: '<11>declined',
  },
  {
    name: 'repeated',
    firstLineOnly: true,
    pattern: /^message repeated (?<count>\d{1,9}) times: \[ ?/,
    read: ({ body }, { groups }) => ({ writer: '', body: body.replace(/\]$/, ''), repeats: Number(groups?.count) }),
    sample: 'message repeated 9 times: [ ERROR declined]',
  },
  {
    name: 'compose',
    pattern: /^(?<writer>\w[\w.-]{0,100}[-_]\d{1,4}) {1,80}\|(?: |$)/,
    read: unlessField,
    sample: '2fa-1  | ERROR declined',
  },
  {
    name: 'service',
    firstLineOnly: true,
    pattern: /^(?<writer>\d{0,8}[A-Za-z][\w.-]{0,100}) {1,80}\|(?: |$)/,
    read: unlessField,
    sample: 'pay | ERROR declined',
  },
  {
    name: 'kubectl',
    pattern: /^\[(?<writer>pod\/[^\]\s]{1,400})\](?: |$)/,
    sample: '[pod/pay-7d9/app] ERROR declined',
  },
  // The random parts of a pod's name have no vowels.
  {
    name: 'stern',
    pattern:
      /^(?<writer>[a-z\d][a-z\d.-]{0,200}-[b-df-hj-np-tv-z\d]{8,10}-[b-df-hj-np-tv-z\d]{5} (?<container>[a-z][a-z\d-]{0,62}))(?: |$)/,
    read: (found, { groups }, vocabulary) =>
      vocabulary.find(groups?.container ?? '')?.wary === false ? undefined : found,
    sample: 'shop-7d9f8b6c5-x2k4q api ERROR declined',
  },
  {
    name: 'turborepo',
    pattern:
      /^(?<writer>(?:@[\w.-]{1,80}\/)?[a-z][\w.-]{0,80}):(?:test|dev|start|serve|build|e2e)(?::[a-z\d]{1,20})?:(?: |$)/,
    read: unlessField,
    sample: '@shop/pay:test: ERROR declined',
  },
  {
    name: 'pnpm',
    pattern:
      /^(?<writer>\.|[\w.@-]{1,80}\/[\w./-]{1,200}) (?:test|dev|start|serve|build|e2e)(?::[a-z\d]{1,20})?:(?: |$)/,
    sample: 'packages/pay test: ERROR declined',
  },
  { name: 'buildkit', pattern: /^(?<writer>#\d{1,4}) \d{1,6}\.\d{1,3}(?: |$)/, sample: '#12 3.141 ERROR declined' },
  {
    name: 'mpi',
    pattern: /^(?<writer>\[\d{1,6},\d{1,6}\]<std(?:out|err)>): ?/,
    sample: '[1,0]<stderr>:ERROR declined',
  },
  {
    name: 'ant',
    pattern: /^ {1,8}(?<writer>\[(?:java|exec|junit|testng)\])(?: |$)/,
    sample: '     [java] ERROR declined',
  },
  // What a test prints through its runner, as with `t.log`. These marks also start comments and records at info.
  {
    name: 'diagnostic',
    firstLineOnly: true,
    pattern: /^ {2,60}[#ℹ] (?=[{[\d]|[A-Z]{4,}:? (?!is |are )|\w{0,80}Error: |\s+at )/,
    sample: '    ℹ ERROR declined',
  },
  { name: 'vagrant', pattern: /^ {4}(?<writer>default):(?: (?=[^\d'"])|$)/, sample: '    default: ERROR declined' },
  {
    name: 'gh',
    pattern: /^(?<writer>[^\t\d][^\t]{0,200}\t[^\t]{1,200})\t\ufeff?(?=\d{4}-\d\d-\d\dT[\d:]{8}\.\d{7}Z)/,
    sample: 'test (20)\tRun tests\t2026-01-05T10:00:01.1234567Z ERROR declined',
  },
  {
    name: 'gitlab',
    pattern: /^\d{4}-\d\d-\d\dT[\d:]{8}\.\d{6}Z (?<writer>[\da-f]{2}[OE])(?:[ +]|$)/,
    sample: '2026-01-05T10:00:01.120000Z 01O ERROR declined',
  },
  {
    name: 'teamcity',
    pattern: /^\[\d\d:\d\d:\d\d\][ i]:\t+ ?(?<writer>\[[^\]]{1,120}\])(?: |$)/,
    sample: '[10:00:01] :\t [Step 1/2] ERROR declined',
  },
  // Fly gives all that a program prints the level info.
  {
    name: 'fly',
    pattern: /^\d{4}-\d\d-\d\dT[\d:.]{8,18}Z (?<writer>app\[[\da-f]{4,20}\]) [a-z]{3} \[info\](?: (?! ))?/,
    sample: '2026-01-05T10:00:01Z app[e784] ams [info]ERROR declined',
  },
  // ERR is the name of a stream here.
  {
    name: 'cloud-foundry',
    pattern: /^ {0,3}\d{4}-\d\d-\d\dT[\d:.]{8,12}[+-]\d{4} (?<writer>\[APP\/[\w/-]{1,100}\] {1,20}(?:OUT|ERR))(?: |$)/,
    sample: '   2026-01-05T10:00:01.12+0000 [APP/PROC/WEB/0] OUT ERROR declined',
  },
  { name: 'ctest', pattern: /^(?<writer>\d{1,4}):(?: |$)/, sample: '12: ERROR declined' },
  {
    name: 'grep',
    pattern: /^(?<writer>[\w./-]{1,300}\.log(?:\.\d{1,4})?):(?:\d{1,12}:(?!\d\d(?::|[AP]M)))?/,
    sample: 'logs/pay.log:41:ERROR declined',
  },
  { name: 'msbuild', pattern: /^ {0,5}(?<writer>\d{1,3})>(?: {2})?/, sample: '1>  ERROR declined' },
  // The side of a box, as Terraform draws. A row of a table has more bars.
  { name: 'box', pattern: /^│ (?=[^│]*$)/, read: ({ body }) => ({ writer: '', body }), sample: '│ ERROR declined' },
  { name: 'pm2', pattern: /^(?<writer>\d{1,4}\|[\w.-]{1,80}) {0,40}\|(?: |$)/, sample: '0|pay  | ERROR declined' },
  {
    name: 'pm2',
    pattern: /^timestamp=\S{10,40} (?<writer>app=\S{1,200} id=\d{1,6} type=(?:out|error)) message=/,
    sample: 'timestamp=2026-01-05-10:00:01+0000 app=pay id=0 type=out message=ERROR declined',
  },
  {
    name: 'foreman',
    pattern: /^\d\d:\d\d:\d\d (?<writer>[a-z][\w-]{0,80}\.\d{1,4}) {0,40}\|(?: |$)/,
    sample: '10:00:01 web.1  | ERROR declined',
  },
  {
    name: 'heroku',
    ambiguous: true,
    pattern: /^\d{4}-\d\d-\d\dT[\d:.]{8,15}\+00:00 (?<writer>app\[[\w-]{1,40}\.\d{1,6}\]):(?: |$)/,
    sample: '2026-01-05T10:00:01.120000+00:00 app[web.1]: ERROR declined',
  },
  // A shell's `#` alone and Docker's `#12` are not comments.
  { name: 'tap', pattern: /^#(?: |$)/, read: unescapeTap, sample: '# ERROR declined' },
  { name: 'valgrind', pattern: /^==(?:[\d:.]{15} )?(?<writer>\d{1,8}==)(?: |$)/, sample: '==4711== ERROR declined' },
  {
    name: 'php-fpm',
    pattern:
      /^\[\d\d-[A-Z][a-z]{2}-\d{4} [\d:.]{8,15}\] WARNING: (?:pid \d+, \w{1,80}\(\), line \d+: )?\[pool \S{1,80}\] (?<writer>child \d+ said into std(?:err|out)): "/,
    read: (found) => ({ ...found, body: found.body.replace(/"(?:, pipe is closed|\.\.\.)?$/, '') }),
    sample: '[05-Jan-2026 10:00:01] WARNING: [pool www] child 9 said into stderr: "ERROR declined"',
  },
  // PHP-FPM passes on even a fatal error as a notice.
  {
    name: 'php-fpm',
    firstLineOnly: true,
    ambiguous: true,
    pattern: /^NOTICE: PHP message: /,
    read: ({ body }) => ({ writer: '', body }),
    sample: 'NOTICE: PHP message: ERROR declined',
  },
  // GitHub, Azure, Jenkins and `docker logs -t`
  {
    name: 'ci',
    ambiguous: true,
    pattern: /^(?:\d{4}-\d\d-\d\dT\d\d:\d\d:\d\d\.(?:\d{7}|\d{9})Z|\[\d{4}-\d\d-\d\dT\d\d:\d\d:\d\d\.\d{3}Z\])(?: |$)/,
    read: ({ body }) => ({ writer: '', body }),
    sample: '2026-01-05T10:00:01.1234567Z ERROR declined',
  },
];

const prefixes = new Table(PREFIXES);
/** How most logs start their lines, and no prefix does. It spares them the table. */
const DATE_AND_SPACE = /^\d{4}-\d\d-\d\d \d/;

/** Peels off one prefix, if the line has a known one. */
export function knownPrefix(line: string, vocabulary: Vocabulary): (Peeled & { prefix: Prefix }) | undefined {
  if (DATE_AND_SPACE.test(line) || !prefixes.mayMatch(line)) return undefined;
  for (const prefix of PREFIXES) {
    const match = prefix.pattern.exec(line);
    if (!match) continue;
    const found = { writer: match.groups?.writer ?? prefix.name, body: line.slice(match[0].length) };
    const peeled = prefix.read ? prefix.read(found, match, vocabulary) : found;
    if (peeled) return Object.assign(peeled, { prefix });
  }
  return undefined;
}
