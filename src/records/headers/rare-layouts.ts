import { type Layout, SYSLOG_SEVERITIES } from './layout';

/** Tried only on lines in which the general reader finds no level, so they cost a common line nothing. */
export const RARE_LAYOUTS: readonly Layout[] = [
  {
    name: 'cisco',
    pattern: /^(?:[\w.:*/+ -]{1,160} )?%(?<logger>[A-Z][\w-]{1,40})-(?<level>[0-7])-(?=\w{1,60}:)\w+: /,
    triggers: ['%[A-Z][a-z0-9_-]*-[0-4]-'],
    sample: '%LINK-3-UPDOWN: declined',
    levels: SYSLOG_SEVERITIES,
  },
  {
    name: 'blue-gene',
    pattern:
      /^(?:\S{1,40} ){4}(?<timestamp>\d{4}-\d\d-\d\d-[\d.]{15}) (?:\S{1,40} )?[A-Z]{3,4} (?<logger>[A-Z_]{2,20}) (?<level>[A-Z]{4,7})(?: |$)/,
    sample: '- 1767607201 2026.01.05 R01-M0 2026-01-05-10.00.01.120000 R01-M0 RAS KERNEL FATAL declined',
  },
  {
    name: 'couchbase',
    pattern: /^\[(?<logger>\w{1,40}):(?<level>[a-z]{4,8}),(?<timestamp>\d{4}-[\d:.TZ+-]{15,28}),[^\]]{0,300}\]/,
    sample: '[pay:error,2026-01-05T10:00:01.120Z,n1:<0.7.0>]declined',
  },
  {
    name: 'glassfish',
    pattern: /^\[#\|(?<timestamp>[^|]{10,40})\|(?<level>[A-Z]{4,9})\|[^|]{0,80}\|(?<logger>[^|]{0,200})\|[^|]{0,300}\|/,
    sample: '[#|2026-01-05T10:00:01.120+0000|SEVERE|glassfish3.1|shop.Pay|_ThreadID=1;|declined',
  },
  {
    name: 'weblogic',
    pattern: /^####<(?<timestamp>[^>]{10,60})> <(?<level>[A-Za-z]{4,9})> <(?<logger>[^>]{0,80})> /,
    sample: '####<Jan 5, 2026 10:00:01 AM UTC> <Error> <Pay> declined',
  },
  {
    name: 'log4j-xml',
    pattern:
      /^<(?:log4j:event|log4net:event|event) logger="(?<logger>[^"]{0,300})" timestamp="(?<timestamp>[^"]{1,40})" level="(?<level>\w{1,12})"[^>]{0,300}>/,
    sample: '<log4j:event logger="shop.Pay" timestamp="1767607201120" level="ERROR">',
  },
  {
    name: 'websphere',
    pattern: /^\[(?<timestamp>\d[^\]]{14,40})\] [\da-f]{8} (?<logger>\S{1,200}) {1,80}(?<level>[FEWAI]) /,
    sample: '[1/5/26 10:00:01:120 UTC] 0000002a Pay E declined',
    levels: { A: 'info' },
  },
  {
    name: 'esp-idf',
    pattern: /^(?<level>[EWIDV]) \((?:\d{1,12}|[\d:.]{12})\) (?<logger>[^\s:]{1,60}): /,
    sample: 'E (1200) pay: declined',
  },
  {
    name: 'logcat',
    pattern: /^(?<level>[VDIWEF])\/(?<logger>[^(:]{1,80}?) {0,20}\( {0,8}\d+\): /,
    sample: 'E/Pay Service( 4711): declined',
  },
  {
    name: 'dovecot',
    pattern:
      /^(?<logger>[a-z\d-]{1,40})\([^)]{0,200}\)(?:<[^>]{0,80}>){1,2}: (?<level>Debug|Info|Warning|Error|Fatal|Panic): /,
    sample: 'imap(bob)<7><a1b2>: Error: declined',
  },
  { name: 'ci', pattern: /^(?:##\[|::)(?<level>error|warning)(?:\]|(?: [^:]{0,600})?::)/, sample: '##[error]declined' },
  { name: 'prisma', pattern: /^(?<logger>prisma):(?<level>error|warn|info)(?: |$)/, sample: 'prisma:error declined' },
  {
    name: 'eclipse',
    pattern: /^!ENTRY (?<logger>\S{1,200}) (?<level>[01248]) -?\d{1,10} (?<timestamp>\d{4}-[\d :.-]{14,20})$/,
    triggers: ['!ENTRY [!-~]* [24] '],
    sample: '!ENTRY shop.pay 4 0 2026-01-05 10:00:01.120',
    levels: { 2: 'warn', 4: 'error' },
    otherwise: 'info',
  },
  { name: 'next', pattern: /^ ?(?<level>⨯) /, triggers: ['⨯'], sample: ' ⨯ declined', levels: { '⨯': 'error' } },
  { name: 'slf4j', pattern: /^(?<logger>SLF4J)\((?<level>[IWE])\): /, sample: 'SLF4J(E): declined' },
  {
    name: 'db2',
    pattern: /^(?<timestamp>\d{4}-\d\d-\d\d-[\d.]{15}[+-]\d{3}) +\w{1,30} +LEVEL: (?<level>[A-Z][a-z]{3,11})/,
    sample: '2026-01-05-10.00.01.120000+060 I1234E567 LEVEL: Error',
  },
  {
    name: 'macos',
    pattern:
      /^(?<timestamp>\d{4}-[\d :.+-]{20,28}) 0x[\da-f]{1,16} +(?<level>Default|Activity|Fault) +0x[\da-f]{1,16} +\d+ +\d+ +/,
    sample: '2026-01-05 10:00:01.120000+0100 0x1f2e Fault 0x0 4711 0 declined',
    levels: { Default: 'info', Activity: 'info' },
  },
  {
    name: 'syslog',
    pattern:
      /^(?:(?<timestamp>[A-Z][\w :]{14,23}) (?:[\w.-]{1,100} )?)?(?:kern|user|mail|daemon|auth|authpriv|syslog|cron|local\d)(?:\.| {0,4}:)(?<level>[a-z]{3,7})(?: {0,4}:)? /,
    sample: 'daemon.err shop[7]: declined',
  },
  {
    name: 'dotnet-trace',
    pattern: /^(?<logger>[\w.-]{1,200}) (?<level>Critical|Error|Warning|Information|Verbose): -?\d{1,10} : /,
    sample: 'Shop.exe Error: 0 : declined',
  },
  {
    name: 'dancer',
    pattern: /^\[(?<logger>[\w:]{1,100}):\d{1,10}\] +(?<level>[a-z]{4,7}) @(?<timestamp>[\d :.-]{4,30})> /,
    sample: '[shop:7] error @2026-01-05 10:00:01> declined',
  },
  {
    name: 'cmake',
    pattern: /^CMake (?<level>Error|Warning)(?: \(dev\))?(?: (?=at |in )|: )/,
    sample: 'CMake Error at CMakeLists.txt:3 (message):',
  },
  { name: 'julia', pattern: /^[┌[] (?<level>Debug|Info|Warning|Error): /, sample: '┌ Error: declined' },
  {
    name: 'npm',
    pattern: /^(?<logger>gyp|node-pre-gyp|prebuild-install|lerna) (?<level>WARN) /,
    sample: 'gyp WARN slow',
  },
  // `1 error found` starts like a line of npm's debug log, so only npm's own first words count.
  {
    name: 'npm',
    pattern:
      /^\d{1,6} (?<level>error(?= (?:code [A-Z\d]+$|errno -?\w+$|syscall \w|path (?:\/|[A-Z]:)|command (?:failed$|sh )|A complete log ))|warn(?= \S)) /,
    sample: '12 error code E404',
  },
  // Yarn goes on with a sentence, a package or a place, which no sentence that starts with "error" does.
  {
    name: 'yarn',
    pattern:
      /^(?<level>error|warning) (?=[A-Z][a-z']{1,30} [a-z"]|"[^"]{0,300}@\d|(?:https?:\/)?\/\S{1,400}: |@?[\w./-]{1,200}(?:@\S{1,80}:| >) |[./]{0,40}package\.json: |TS\d{4,5}: )/,
    sample: 'error Command failed with exit code 7.',
  },
  // These are distinct enough to count behind a program's tag that has no syslog header.
  {
    name: 'glog',
    pattern:
      /^[^"]{1,160}?[\]:] (?<level>[IWEF])(?<timestamp>\d{4} \d\d:\d\d:\d\d\.\d{6}) {1,8}\d{1,10} (?<logger>[\w.-]{1,200}:\d{1,8})\] /,
    sample: 'kubelet[7]: E0105 10:00:01.120000       7 pay.go:41] declined',
  },
  {
    name: 'text',
    pattern: /^(?:[\w.-]{1,100} )?(?<logger>[\w.-]{1,100})\[\d{1,10}\]: <(?<level>info|warn|error)> /,
    sample: 'shop[7]: <error> declined',
  },
  // The last line of a quoted value whose line breaks are not escaped, with the level among the pairs after it.
  {
    name: 'logfmt',
    pattern:
      /^(?=[^"=]{0,300}"(?: [\w.]{1,80}=[^\s"]{0,200}){0,20} level=(?<level>warn|warning|error|critical|fatal)(?: [\w.]{1,80}=|$))/,
    sample: 'and was declined" level=error',
  },
  // A level that shares its bracket with a thread or a symbol.
  {
    name: 'text',
    pattern:
      /^(?:(?<timestamp>\[?\d[\d:.,/T +-]{6,32}Z?\]?) )?\[(?:[^\s\]]{1,60}[ :]{1,4}(?=[A-Z]+ *\]))?(?<level>DEBUG|INFO|WARN|WARNING|ERROR|FATAL|CRITICAL)(?:\/[\w-]{1,60}| *)\]:? /,
    sample: '[main ERROR] declined',
  },
  // A padded column is a field, however much the names before it read like a sentence.
  {
    name: 'text',
    pattern:
      /^(?<timestamp>\[?\d[\d:.,/T+-]{6,32}Z?(?: \d[\d:.,]{7,18})?\]?) (?:[\w.-]{1,80} {1,40}){1,6}?(?<level>DEBUG|INFO|WARN|WARNING|ERROR|FATAL|CRITICAL) {2}/,
    sample: '2026-01-05 10:00:01 the pay job ERROR    declined',
  },
  // So is a level between two separators of one kind.
  {
    name: 'text',
    pattern:
      /^(?<timestamp>\[?\d[\d:.,/T-]{6,32}?Z?(?: \d[\d:.,]{7,18})?\]?)(?:(?: [-|=] [^"]{0,160}?)? [-|=] (?=[A-Z]{4,8} {1,8}[-|=] )|(?:-[\w.]{1,80}){0,4}-(?=[A-Z]{4,8}-))(?<level>DEBUG|INFO|WARN|WARNING|ERROR|FATAL|CRITICAL)(?: {1,8}[-|=] |-)/,
    sample: '2026-01-05 10:00:01 | the pay job | ERROR | declined',
  },
  // A time that is too short or too long to be one anywhere else.
  {
    name: 'text',
    pattern:
      /^(?<timestamp>\d\d:\d\d(?:\.\d{1,9})?|\+\d[\d.]{0,16}m?s|\d{16}|\d{19}) {1,4}(?<level>DEBUG|INFO|WARN|WARNING|ERROR|FATAL|CRITICAL):? /,
    sample: '10:00 ERROR declined',
  },
  // A letter or a bracket that starts the line and has a time after its level.
  {
    name: 'text',
    pattern: /^(?<level>[DIWEF])(?:,| \|)? (?<timestamp>\d{4}-\d\d-\d\d[T ]\d\d:\d\d:\d\d[\d.,]{0,10}Z?)(?: \|)? /,
    sample: 'E 2026-01-05 10:00:01 declined',
  },
  {
    name: 'text',
    pattern:
      /^\[(?<level>[Ii]nfo|[Ww]arn(?:ing)?|[Ee]rror|[Ff]atal) {1,4}(?:- )?(?<timestamp>(?:\d{4}-\d\d-\d\d[T ])?\d\d?:\d\d:\d\d[\d.,]{0,10}(?:Z| [AP]M)?)\] /,
    sample: '[Error - 10:00:01 AM] declined',
  },
  {
    name: 'bepinex',
    pattern: /^\[(?<level>Debug {2}|Info {3}|Warning|Error {2}|Fatal {2}): {0,10}(?<logger>[^\]]{1,80})\] /,
    sample: '[Error  :   Pay] declined',
  },
  // With no timestamp, only a name that no sentence would start with shows that the line is a header.
  {
    name: 'text',
    pattern:
      /^(?: {0,12}\d{1,12} )?(?:(?:Main(?:Thread|Process)|[A-Za-z]{0,40}(?:Thread|Process|Worker|Executor)-[\d_]{1,12}|root|__main__|[\w/-]{1,200}\.[a-z]{1,4}:\d{1,8}) {1,40}){1,3}(?:(?<logger>[a-z_]{1,80}\.[\w.]{1,200}) {1,40})?(?<level>DEBUG|INFO|WARN|WARNING|ERROR|FATAL|CRITICAL):? /,
    sample: 'pay.py:41 ERROR declined',
  },
  // The place in a source file, as compilers and Ruby write it.
  {
    name: 'text',
    pattern:
      /^(?<logger>[^\s(]{1,400}?)(?::\d{1,8}(?::\d{1,8})?|\(\d{1,8}(?:,\d{1,8})?\))(?::| -) (?<level>error|warning)(?:: | (?=[A-Z]{1,8}\d{1,6}: ))/,
    sample: 'src/pay.c:41:3: error: declined',
  },
  // Rust's `error[E0308]:` and Zig's `error(scope):`.
  {
    name: 'text',
    pattern: /^(?<level>error|warning|info|debug)[[(](?<logger>\w{1,60})[\])]: /,
    sample: 'error[E0308]: declined',
  },
];
