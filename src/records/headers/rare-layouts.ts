import type { Layout } from './layouts';

export const SYSLOG_SEVERITIES: NonNullable<Layout['levels']> = {
  0: 'fatal',
  1: 'fatal',
  2: 'fatal',
  3: 'error',
  4: 'warn',
  5: 'info',
  6: 'info',
  7: 'debug',
};

/** Tried only on lines in which the general reader finds no level, so they cost a common line nothing. */
export const RARE_LAYOUTS: readonly Layout[] = [
  {
    name: 'cisco',
    pattern: /^(?:[\w.:*/+ -]{1,160} )?%(?<logger>[A-Z][\w-]{1,40})-(?<level>[0-7])-(?=\w{1,60}:)\w+: /,
    levels: SYSLOG_SEVERITIES,
  },
  {
    name: 'blue-gene',
    pattern:
      /^(?:\S{1,40} ){4}(?<timestamp>\d{4}-\d\d-\d\d-[\d.]{15}) (?:\S{1,40} )?[A-Z]{3,4} (?<logger>[A-Z_]{2,20}) (?<level>[A-Z]{4,7})(?: |$)/,
  },
  {
    name: 'couchbase',
    pattern: /^\[(?<logger>\w{1,40}):(?<level>[a-z]{4,8}),(?<timestamp>\d{4}-[\d:.TZ+-]{15,28}),[^\]]{0,300}\]/,
  },
  {
    name: 'glassfish',
    pattern: /^\[#\|(?<timestamp>[^|]{10,40})\|(?<level>[A-Z]{4,9})\|[^|]{0,80}\|(?<logger>[^|]{0,200})\|[^|]{0,300}\|/,
  },
  { name: 'weblogic', pattern: /^####<(?<timestamp>[^>]{10,60})> <(?<level>[A-Za-z]{4,9})> <(?<logger>[^>]{0,80})> / },
  {
    name: 'log4j-xml',
    pattern:
      /^<(?:log4j:event|log4net:event|event) logger="(?<logger>[^"]{0,300})" timestamp="(?<timestamp>[^"]{1,40})" level="(?<level>\w{1,12})"[^>]{0,300}>/,
  },
  {
    name: 'websphere',
    pattern: /^\[(?<timestamp>\d[^\]]{14,40})\] [\da-f]{8} (?<logger>\S{1,200}) {1,80}(?<level>[FEWAI]) /,
    levels: { A: 'info' },
  },
  { name: 'esp-idf', pattern: /^(?<level>[EWIDV]) \((?:\d{1,12}|[\d:.]{12})\) (?<logger>[^\s:]{1,60}): / },
  { name: 'logcat', pattern: /^(?<level>[VDIWEF])\/(?<logger>[^(:]{1,80}?) {0,20}\( {0,8}\d+\): / },
  {
    name: 'dovecot',
    pattern:
      /^(?<logger>[a-z\d-]{1,40})\([^)]{0,200}\)(?:<[^>]{0,80}>){1,2}: (?<level>Debug|Info|Warning|Error|Fatal|Panic): /,
  },
  { name: 'ci', pattern: /^(?:##\[|::)(?<level>error|warning)(?:\]|(?: [^:]{0,600})?::)/ },
  { name: 'prisma', pattern: /^(?<logger>prisma):(?<level>error|warn|info)(?: |$)/ },
  {
    name: 'eclipse',
    pattern: /^!ENTRY (?<logger>\S{1,200}) (?<level>[01248]) -?\d{1,10} (?<timestamp>\d{4}-[\d :.-]{14,20})$/,
    levels: { 2: 'warn', 4: 'error' },
    otherwise: 'info',
  },
  { name: 'next', pattern: /^ ?(?<level>⨯) /, levels: { '⨯': 'error' } },
  { name: 'slf4j', pattern: /^(?<logger>SLF4J)\((?<level>[IWE])\): / },
  { name: 'db2', pattern: /^(?<timestamp>\d{4}-\d\d-\d\d-[\d.]{15}[+-]\d{3}) +\w{1,30} +LEVEL: (?<level>\w{1,12})/ },
  {
    name: 'macos',
    pattern:
      /^(?<timestamp>\d{4}-[\d :.+-]{20,28}) 0x[\da-f]{1,16} +(?<level>Default|Activity|Fault) +0x[\da-f]{1,16} +\d+ +\d+ +/,
    levels: { Default: 'info', Activity: 'info' },
  },
  {
    name: 'syslog',
    pattern:
      /^(?:(?<timestamp>[A-Z][\w :]{14,23}) (?:[\w.-]{1,100} )?)?(?:kern|user|mail|daemon|auth|authpriv|syslog|cron|local\d)(?:\.| {0,4}:)(?<level>[a-z]{3,7})(?: {0,4}:)? /,
  },
  {
    name: 'dotnet-trace',
    pattern: /^(?<logger>[\w.-]{1,200}) (?<level>Critical|Error|Warning|Information|Verbose): -?\d{1,10} : /,
  },
  { name: 'julia', pattern: /^[┌[] (?<level>Debug|Info|Warning|Error): / },
  { name: 'npm', pattern: /^(?<logger>gyp|node-pre-gyp|prebuild-install|lerna) (?<level>WARN) / },
  // `1 error found` starts like a line of npm's debug log, so only npm's own first words count.
  {
    name: 'npm',
    pattern:
      /^\d{1,6} (?<level>error(?= (?:code [A-Z\d]+$|errno -?\w+$|syscall \w|path (?:\/|[A-Z]:)|command (?:failed$|sh )|A complete log ))|warn(?= \S)) /,
  },
  // Yarn goes on with a sentence, a package or a place, which no sentence that starts with "error" does.
  {
    name: 'yarn',
    pattern:
      /^(?<level>error|warning) (?=[A-Z][a-z']{1,30} [a-z"]|"[^"]{0,300}@\d|(?:https?:\/)?\/\S{1,400}: |@?[\w./-]{1,200}(?:@\S{1,80}:| >) |[./]{0,40}package\.json: |TS\d{4,5}: )/,
  },
  // These are distinct enough to count behind a program's tag that has no syslog header.
  {
    name: 'glog',
    pattern:
      /^[^"]{1,160}?[\]:] (?<level>[IWEF])(?<timestamp>\d{4} \d\d:\d\d:\d\d\.\d{6}) {1,8}\d{1,10} (?<logger>[\w.-]{1,200}:\d{1,8})\] /,
  },
  { name: 'text', pattern: /^(?:[\w.-]{1,100} )?(?<logger>[\w.-]{1,100})\[\d{1,10}\]: <(?<level>info|warn|error)> / },
  // The last line of a quoted value whose line breaks are not escaped, with the level among the pairs after it.
  {
    name: 'logfmt',
    pattern:
      /^(?=[^"=]{0,300}"(?: [\w.]{1,80}=[^\s"]{0,200}){0,20} level=(?<level>warn|warning|error|critical|fatal)(?: [\w.]{1,80}=|$))/,
  },
  // A level that shares its bracket with a thread or a symbol.
  {
    name: 'text',
    pattern:
      /^(?:(?<timestamp>\[?\d[\d:.,/T +-]{6,32}Z?\]?) )?\[(?:[^\s\]]{1,60}[ :]{1,4}(?=[A-Z]+ *\]))?(?<level>DEBUG|INFO|WARN|WARNING|ERROR|FATAL|CRITICAL)(?:\/[\w-]{1,60}| *)\]:? /,
  },
  // A padded column is a field, however much the names before it read like a sentence.
  {
    name: 'text',
    pattern:
      /^(?<timestamp>\[?\d[\d:.,/T+-]{6,32}Z?(?: \d[\d:.,]{7,18})?\]?) (?:[\w.-]{1,80} {1,40}){1,6}?(?<level>DEBUG|INFO|WARN|WARNING|ERROR|FATAL|CRITICAL) {2}/,
  },
  // So is a level between two separators of one kind.
  {
    name: 'text',
    pattern:
      /^(?<timestamp>\[?\d[\d:.,/T-]{6,32}?Z?(?: \d[\d:.,]{7,18})?\]?)(?:(?: [-|=] [^"]{0,160}?)? [-|=] (?=[A-Z]{4,8} {1,8}[-|=] )|(?:-[\w.]{1,80}){0,4}-(?=[A-Z]{4,8}-))(?<level>DEBUG|INFO|WARN|WARNING|ERROR|FATAL|CRITICAL)(?: {1,8}[-|=] |-)/,
  },
  // A time that is too short or too long to be one anywhere else.
  {
    name: 'text',
    pattern:
      /^(?<timestamp>\d\d:\d\d(?:\.\d{1,9})?|\+\d[\d.]{0,16}m?s|\d{16}|\d{19}) {1,4}(?<level>DEBUG|INFO|WARN|WARNING|ERROR|FATAL|CRITICAL):? /,
  },
  // A letter or a bracket that starts the line and has a time after its level.
  {
    name: 'text',
    pattern: /^(?<level>[DIWEF])(?:,| \|)? (?<timestamp>\d{4}-\d\d-\d\d[T ]\d\d:\d\d:\d\d[\d.,]{0,10}Z?)(?: \|)? /,
  },
  {
    name: 'text',
    pattern:
      /^\[(?<level>[Ii]nfo|[Ww]arn(?:ing)?|[Ee]rror|[Ff]atal) {1,4}(?:- )?(?<timestamp>(?:\d{4}-\d\d-\d\d[T ])?\d\d?:\d\d:\d\d[\d.,]{0,10}(?:Z| [AP]M)?)\] /,
  },
  {
    name: 'bepinex',
    pattern: /^\[(?<level>Debug {2}|Info {3}|Warning|Error {2}|Fatal {2}): {0,10}(?<logger>[^\]]{1,80})\] /,
  },
  // With no timestamp, only a name that no sentence would start with shows that the line is a header.
  {
    name: 'text',
    pattern:
      /^(?: {0,12}\d{1,12} )?(?:(?:Main(?:Thread|Process)|[A-Za-z]{0,40}(?:Thread|Process|Worker|Executor)-[\d_]{1,12}|root|__main__|[\w/-]{1,200}\.[a-z]{1,4}:\d{1,8}) {1,40}){1,3}(?:(?<logger>[a-z_]{1,80}\.[\w.]{1,200}) {1,40})?(?<level>DEBUG|INFO|WARN|WARNING|ERROR|FATAL|CRITICAL):? /,
  },
  // The place in a source file, as compilers and Ruby write it.
  {
    name: 'text',
    pattern:
      /^(?<logger>[^\s(]{1,400}?)(?::\d{1,8}(?::\d{1,8})?|\(\d{1,8}(?:,\d{1,8})?\))(?::| -) (?<level>error|warning)(?:: | (?=[A-Z]{1,8}\d{1,6}: ))/,
  },
  // Rust's `error[E0308]:` and Zig's `error(scope):`.
  { name: 'text', pattern: /^(?<level>error|warning|info|debug)[[(](?<logger>\w{1,60})[\])]: / },
];
