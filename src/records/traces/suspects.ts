import { continuesSentence, isVerbBeforeObject } from '../headers/prose';
import type { Row } from '../row';
import { isTitle } from './runner-lines';

/** Ways to say that something failed, in small letters. Words that only name a failure count in these forms alone. */
export const FAILURES: readonly Row[] = [
  {
    pattern: /crash(?:ed|ing)|crash(?=[:!]| detected| in )|abort(?:ed|ing)|panic(?:ked|king)|panic(?=[:!]| in | at )/,
    triggers: ['crash', 'abort', 'panic'],
    sample: 'the worker crashed',
  },
  {
    pattern:
      /segfault(?:ed)?|segmentation (?:fault|violation)|core dumped|dumped core|sig(?:segv|abrt|bus|ill)|access violation/,
    triggers: ['segfault', 'segmentation', 'dumped', 'sigsegv', 'sigabrt', 'sigbus', 'sigill', 'violation'],
    sample: 'worker 3 got SIGSEGV',
  },
  {
    pattern: /fatal(?:ly)?|unrecoverable|(?:unhandled|uncaught) (?:\w{1,20} )?(?:error|rejection)|exception/,
    triggers: ['fatal', 'unrecoverable', 'unhandled', 'uncaught', 'exception'],
    sample: 'an unrecoverable state was reached',
  },
  {
    pattern:
      /failed(?=[^ ]|$| [^a-z]| (?:to|with|for|on|at|in|because|due|after|while|during|and|but|again|\w{1,20}(?:ly|ing))\b)|failure(?=[:!.]|$| (?:in|of|while|during|detected|occurred)\b)/,
    triggers: ['failed', 'failure'],
    sample: 'sending the mail failed: no route',
  },
  {
    pattern:
      /error(?=[:!] | (?:occurred|while|when|during|[a-z]{3,20}ing)\b)|(?:internal(?: server)?|unexpected|i\/o) error|(?<=with (?:an )?)error|^error(?= (?:in|on|at|from|\d+)\b)|(?:parse|syntax|runtime|execution|assertion) error(?= (?:near|at|on|in|\())|(?<!^)errors occurred|(?<=^[a-z][\w:-]{0,60}:)error(?= \w)/,
    triggers: ['errors occurred'],
    sample: 'error connecting to the database',
  },
  {
    pattern:
      /out of memory|oom.?kill(?:ed|er)|stack overflow|no space left|too many open files|deadlock(?:ed| detected| found)|(?:is|was) corrupt(?:ed)?|corruption detected/,
    triggers: [
      'out of mem',
      'oom[ -~]kill',
      'oomkill',
      'stack overflow',
      'space left',
      'many open',
      'deadlock',
      'corrupt',
    ],
    sample: 'write: no space left on device',
  },
  {
    pattern:
      /(?<=^| \d+ )killed(?=$| {2})|(?:was|been|got) killed|killed by|died|^execution halted|(?:terminated|exited|quit|stopped) (?:abnormally|unexpectedly)|connection refused|permission denied/,
    triggers: ['killed', 'died', 'halted', 'abnormally', 'unexpectedly', 'refused', 'denied'],
    sample: 'worker 3 was killed',
  },
  // Django's bare report of a response
  {
    pattern: /^(?:service unavailable|bad gateway|gateway timeout|not implemented)(?=: \/)/,
    triggers: ['unavailable: /', 'bad gateway', 'gateway timeout', 'implemented: /'],
    sample: 'Service Unavailable: /pay',
  },
  {
    pattern: /^(?:unable to|could not|couldn't|cannot|can't)(?= (?!find).{1,200}: \S)/,
    triggers: ['unable to', 'could not', "couldn't", 'cannot ', "can't"],
    sample: 'Could not reach the gateway: timeout',
  },
  {
    pattern:
      /e(?:connrefused|connreset|addrinuse|timedout)|(?<=: )(?:command not found|exec format error)$|(?<=^sh: \d+: \S{1,200}: )not found$/,
    triggers: ['econnre', 'eaddrinuse', 'etimedout', 'command not found', String.raw`sh: \d`],
    sample: 'connect ECONNREFUSED 192.0.2.1:5432',
  },
  // How the C library, libuv, curl and shells word a call that failed
  {
    pattern:
      /(?<=: |\()(?:no such file or directory|read-only file system|address already in use|connection (?:reset by peer|timed out)|no route to host|operation not permitted|unbound variable)|^e(?:noent|acces|perm|mfile|nospc|pipe)(?=: )|^curl(?=: \([1-9]\d?\) )|divi(?:de|sion) by (?:zero|0)(?=$| \()/,
    triggers: [
      ...['such file', 'only file sys', 'already in use', 'by peer', 'connection timed', 'route to h', 'not permitted'],
      ...[
        'unbound var',
        'enoent',
        'eacces',
        'eperm',
        'emfile',
        'enospc',
        'epipe',
        'curl: ([1-9]',
        'divide by',
        'division by',
      ],
    ],
    sample: 'run.sh: line 4: cd: /srv/shop: No such file or directory',
  },
  // 130 and 143 say that it was asked to stop.
  {
    pattern: /exited with (?:exit )?(?:code|status) (?!0|130|143)\d+|(?<=\*\*\* \[.{1,300}\] )error \d+$/,
    triggers: ['exited with [a-z ]*[1-9]'],
    sample: 'db exited with code 137',
  },
];

/** Forms that no test's title has, so that they count in an indented line too. One is that of Perl's `die`. */
const UNMISTAKABLE =
  /^\s*(?:[a-z\d_.]{0,200}\.)?[A-Z][\w.]{0,200}(?:Error|Exception)(?: \[\w{1,80}\])?: \S|\(core dumped\)|^\s+Un(?:handled|caught) (?:exception|rejection)[^:]{0,80}: |^\S.* at \S{1,300} line \d+(?:, <\S{0,80}> (?:line|chunk) \d+)?\.$|"(?:level|severity)" ?: ?"(?:error|ERROR|fatal|FATAL)",?$/;
/** The other forms hold a failure word or a level's name. */
export const DIE_TRIGGERS = [String.raw`line \d\d*[.,]`];
const NAMED_EXCEPTION = /(?<![\w./[-])[\w.]{0,200}[A-Za-z](?:Error|Exception): \S/;
/** A level in capitals in a place that the reader takes for no header, with the word before it. */
const STRAY_LEVEL =
  /(?:^|([A-Za-z]*)[:,]? )(?:[[(]?(?:ERROR|CRITICAL|SEVERE)(?=[\])]?:? \S)|\[(?:error|crit|critical)(?=\]:? \S))/;
const STRAY_RECORD =
  /[{,] ?"(?:level|severity)": ?"(?:error|fatal|critical)",|\blevel=(?:error|fatal) (?=.{0,400}msg=|msg=)/i;
const LEVEL_AS_TOPIC = /\b(?:TRACE|DEBUG|INFO|WARN(?:ING)?)\b|[Ll]evel|LEVEL/;

/** What stands before a failure that did not happen, or that a test's title talks about. */
const DENIED_BEFORE =
  /\b(?:on(?: an?)?|(?:no|not|non|never|without|nothing)(?: \w{1,20})?) $|(?:^|[,;:(|[] *|with |and )(?:0|zero)(?: \w{1,20})? $|(?:^| )-[a-z] $|^ ?--?[\w-]+[ ,=]|\b(?:should|must|if|whether|unless|simulat\w{1,3}|expect(?:s|ing)?)\b/;
/** How the title of a test starts. */
const TITLE_START =
  /^\s*(?:when|given|then|with|checking|testing|test|it|handles|throws|raises|returns|rejects|recovers|reports|retries|catches|ignores|survives|shows|logs|does|can) /;
const DENIED_AFTER =
  /^\s0(?![\w.])|^\s{0,20}[:=]\s{0,20}(?:0(?![\w.])|none|false|null|<?nil|no$|\[\])|^ (?:errors|handl(?:ing|ers?)|report(?:ing|er)|recovery|tracking|logging|support|tests?|cases?|class(?:es)?|types?|mappers?|filters?|v\d)\b/;
const ERROR_AS_TOPIC =
  /^ (?:handling|reporting|logging|tracking|checking|monitoring|mapping|formatting|wrapping|string)\b/;

/** Every way to be suspect holds one of these, and one test for them rules out most lines. */
const STEM =
  /err|exce|fail|fata|crit|seve|cra|abor|pani|seg|dump|sig|viol|unre|unha|unca|memo|kill|overf|space|many|dead|corr|died|halt|abno|unex|refu|deni|line|: \/|unab|could|can|econn|eadd|etim|not [fp]|exit|such|only f|in use|peer|timed|route|unbo|eno|eacc|eper|emfi|epip|curl|divi/;

let failure: RegExp | undefined;

/** Where a level stands that no sentence is about. */
function strayLevel(line: string): [from: number, to: number] | undefined {
  const match = STRAY_LEVEL.exec(line);
  if (!match || LEVEL_AS_TOPIC.test(line)) return undefined;
  const [{ length }, before = ''] = match;
  const end = match.index + length;
  const isObject = isVerbBeforeObject(before) && !/^stat(?:us|e)$/i.test(before);
  const isSubject = continuesSentence(line, end) && !/^ (?:in|at|on) /.test(line.slice(end));
  return isObject || isSubject ? undefined : [match.index + before.length + 1, end];
}

/** Where a structured record at error or worse stands behind words that the reader takes for no prefix. */
function strayRecord(line: string): [from: number, to: number] | undefined {
  const at = line.search(STRAY_RECORD);
  return at < 0 ? undefined : [at, line.length];
}

/** Whether a JSON record with a message and no level that is known has a serious level's name as some value. */
export function isSuspectObject(line: string): boolean {
  return /": ?"(?:error|fatal|critical)"/i.test(line) && /"(?:msg|message)": ?"/.test(line);
}

/** Whether a line with no level says that something failed. */
export function isSuspect(line: string): boolean {
  const start = line.length > 2000 ? line.slice(0, 2000) : line;
  const text = start.toLowerCase();
  if (!STEM.test(text)) return false;
  failure ??= new RegExp(
    String.raw`(?<![\w./\\'"${'`'}=?&-])(?:${FAILURES.map(({ pattern }) => pattern.source).join('|')})(?![\w/\\=-]|\.\w)`,
    'g',
  );
  const named = start.includes('Error') || start.includes('Exception');
  if ((named || /core|level|severity| line |Un/.test(start)) && UNMISTAKABLE.test(start)) return true;
  // Runners indent the titles of tests.
  if (text.charCodeAt(0) <= 32 && text.charCodeAt(1) <= 32) return false;
  const denied = (from: number, to: number) =>
    DENIED_BEFORE.test(text.slice(0, from)) ||
    TITLE_START.test(text) ||
    DENIED_AFTER.test(text.slice(to)) ||
    ERROR_AS_TOPIC.test(text.slice(to));
  const exception = named ? NAMED_EXCEPTION.exec(start) : null;
  const level = strayLevel(start) ?? strayRecord(start);
  let found =
    (exception !== null && !denied(exception.index, text.length)) || (level !== undefined && !denied(...level));
  failure.lastIndex = 0;
  for (let match = failure.exec(text); match && !found; match = failure.exec(text))
    found = !denied(match.index, failure.lastIndex);
  return found && !isTitle(start);
}
