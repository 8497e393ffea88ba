import { type Layout, SYSLOG_SEVERITIES } from './layout';

/** Tried before the general reader, so each starts in a way that no header which it can walk does. */
export const LAYOUTS: readonly Layout[] = [
  {
    name: 'ruby-logger',
    pattern:
      /^[DIWEFA], \[(?<timestamp>[^\]#]{1,40}?) ?#\d+\] +(?<level>[A-Z]{3,5}) -- (?<logger>(?:[^:]|::){0,100}): /,
    triggers: [' ANY -- '],
    sample: 'E, [2026-01-05T10:00:01.120000 #7] ERROR -- shop: declined',
    levels: { ANY: 'fatal' },
  },
  {
    name: 'sssd',
    pattern:
      /^\((?<timestamp>[\w :.-]{18,32})\):? \[\S{1,200}\] \[(?<logger>\w{1,80})\] \(0x(?<level>[\da-f]{4,5})\): /,
    triggers: ['(0x00[1248]0)'],
    sample: '(2026-01-05 10:00:01): [sssd] [connect] (0x0040): declined',
    levels: { '0010': 'fatal', '0020': 'fatal', '0040': 'error', '0080': 'warn' },
    otherwise: 'debug',
  },
  {
    name: 'xorg',
    pattern: /^\[ *\d+\.\d{3}\] \((?<level>EE|WW|II|NI|[*=+!-]{2})\) /,
    triggers: ['(EE)', '(WW)'],
    sample: '[    41.120] (EE) declined',
    levels: { EE: 'error', WW: 'warn' },
    otherwise: 'info',
  },
  {
    name: 'glog',
    pattern:
      /^(?<level>[IWEF])(?<timestamp>\d{4}(?:\d\d){0,2} \d\d:\d\d:\d\d\.\d+Z?)(?: +\w+ (?<logger>[^\s\]]{1,200})(?:\] ?| ))?/,
    triggers: [String.raw`[WEF]\d\d\d\d\d* \d\d:`],
    sample: 'E0105 10:00:01.120000       7 pay.go:41] declined',
  },
  {
    name: 'chromium',
    pattern: /^\[(?:\d+:){0,2}(?<timestamp>\d{4}\/\d{6}(?:\.\d+)?):(?<level>[A-Z]{4,})\d?:(?<logger>[^\]]{1,200})\] ?/,
    sample: '[7:9:0105/100001.120000:ERROR:pay.cc(41)] declined',
  },
  {
    name: 'redis',
    pattern:
      /^(?:\d+:[MSCX] |\[\d+\] |(?=[\w :.]{14,24} [.*#] ))(?<timestamp>\d\d? [A-Z][a-z]{2} (?:\d{4} )?\d\d:\d\d:\d\d(?:\.\d+)?) (?<level>[.*#-]) /,
    triggers: [String.raw`\d # `],
    sample: '1:M 05 Jan 2026 10:00:01.120 # declined',
    levels: { '.': 'debug', '-': 'debug', '*': 'info', '#': 'warn' },
  },
  {
    name: 'postgresql-csv',
    pattern:
      /^(?<timestamp>\d{4}-\d\d-\d\d \d\d:\d\d:\d\d[.\d]* [\w+-]+),(?:(?:"(?:[^"]|""){0,300}"|[^,"]{0,100}),){10}(?<level>[A-Z]+\d?),\w{5},/,
    triggers: [String.raw`LOG,\d`],
    sample:
      '2026-01-05 10:00:01.120 UTC,"bob","shop",7,"[local]",6b.57,1,"SELECT",2026-01-05 10:00:00 UTC,3/2,0,ERROR,42P01,"declined"',
    message: (rest) => (/^"((?:[^"]|""){0,2000})/.exec(rest)?.[1] ?? rest).replaceAll('""', '"'),
  },
  {
    name: 'dotnet',
    pattern:
      /^(?:(?<timestamp>\[?\d[\d:./T+ -]{6,34}Z?\]?) ?)?(?<level>trce|dbug|info|warn|fail|crit): (?<logger>[\w.+`<>-]{1,300})\[-?\d+\](?: |$)/,
    // Its timestamp ends in no space unless the user's format does.
    triggers: ['[TZ]fail: ', '[TZ]crit: ', '[TZ]warn: '],
    bodyIndent: 6,
    sample: 'fail: Shop.Pay[0] declined',
  },
  {
    name: 'logcat',
    pattern: /^(?<level>[VDIWEFA])\/(?<logger>[^(:\s]{1,80}) *(?:\( *\d+\))?: /,
    triggers: ['[^a-z0-9]A/'],
    sample: 'E/Pay( 4711): declined',
    levels: { A: 'fatal' },
  },
  {
    name: 'cups',
    pattern: /^(?<level>[EWINDdCAX]) \[(?<timestamp>\d\d\/[A-Z][a-z]{2}\/\d{4}:[^\]]{8,30})\] /,
    triggers: [String.raw`[^a-z0-9][CAX] \[\d`],
    sample: 'E [05/Jan/2026:10:00:01 +0100] declined',
    levels: { A: 'fatal', X: 'fatal' },
  },
  {
    name: 'erlang',
    pattern: /^=(?<level>[A-Z]+) REPORT====(?: (?<timestamp>\S+) ===|$)/,
    triggers: ['REPORT='],
    sample: '=CRASH REPORT==== 5-Jan-2026::10:00:01 ===',
    levels: { CRASH: 'error', SUPERVISOR: 'error', PROGRESS: 'info' },
  },
  {
    name: 'npm',
    pattern: /^(?<logger>npm) (?<level>ERR|WARN|error|warn|notice|info|verbose)!?(?: |$)/,
    sample: 'npm error declined',
  },
  {
    name: 'glib',
    pattern: /^(?:\*\* )?\([^():]{1,80}:\d+\): (?:(?<logger>[\w-]{1,60})-)?(?<level>WARNING|CRITICAL|ERROR) \*\*: /,
    sample: '(shop:7): Pay-CRITICAL **: declined',
  },
  {
    name: 'webpack',
    pattern: /^<(?<level>[ewi])> \[(?<logger>[\w.-]{1,80})\] /,
    triggers: ['<[ew]> '],
    sample: '<e> [pay] declined',
  },
  {
    name: 'systemd',
    pattern: /^<(?<level>[0-7])>(?![A-Z][a-z]{2} [ \d]\d |\d)/,
    triggers: ['<[0-4]>'],
    sample: '<3>declined',
    levels: SYSLOG_SEVERITIES,
  },
  {
    name: 'vmware',
    pattern:
      /^(?<timestamp>\d{4}-[\d:.TZ+-]{15,28}) \[\w{1,16} (?<level>[a-z]{4,8}) '(?<logger>[^']{0,300})'[^\]]{0,300}\] ?/,
    sample: "2026-01-05T10:00:01.120Z [7F3A error 'Pay'] declined",
  },
  {
    name: 'vmware',
    pattern: /^(?<timestamp>\d{4}-[\d-]{5}(?:T[\d:.]{8,18}Z)?) (?<level>Em|Al|Cr|Er|Wa|No|In|Db)\(\d+\)(?:\[\+\]|\+)? /,
    triggers: [String.raw`E[mr](\d`, String.raw`Al(\d`, String.raw`Cr(\d`, String.raw`Wa(\d`],
    sample: '2026-01-05T10:00:01.120Z Er(163) declined',
    levels: { Em: 'fatal', Al: 'fatal', Cr: 'fatal', Er: 'error', Wa: 'warn', No: 'info', In: 'info', Db: 'debug' },
  },
  {
    name: 'twisted',
    pattern:
      /^(?<timestamp>\d{4}-\d\d-\d\dT\d\d:\d\d:\d\d[+-]\d{4}) \[(?<logger>[^\]]{0,200})#(?<level>debug|info|warn|error|critical)\] ?/,
    sample: '2026-01-05T10:00:01+0000 [shop.pay#error] declined',
  },
  {
    name: 'pytest',
    pattern:
      /^(?<level>DEBUG|INFO|WARNING|ERROR|CRITICAL) {1,5}(?<=^.{9})(?<logger>[\w.-]{1,200}):[\w.-]{1,200}\.py:\d+(?: |$)/,
    sample: 'ERROR    shop.pay:pay.py:41 declined',
  },
  {
    name: 'jest',
    pattern: /^\s{2,60}console\.(?<level>error|warn)(?: \S{1,600}:\d+)?$/,
    bodyIndent: 2,
    sample: '  console.error',
  },
  {
    name: 'hapi',
    pattern: /^Debug: (?=(?:[\w-]{1,40}, ){0,8}(?<level>error)(?:, [\w-]{1,40}){0,8} ?$)/,
    sample: 'Debug: internal, implementation, error',
  },
  {
    name: 'vite',
    pattern:
      /^(?:(?<timestamp>\d\d?:\d\d:\d\d(?:[ \u202f][AP]M)?) )?\[(?<logger>vite)\] (?:\(\w{1,20}\) )?(?=(?:Pre-transform|Internal server|(?:http|ws) proxy) (?<level>error)[: ])/,
    sample: '10:00:01 AM [vite] Internal server error: declined',
  },
  {
    name: 'xapi',
    pattern: /^\[ ?(?<level>debug|info|warn|error)\|[^|\]]{0,100}\|[^\]]{0,400}\|(?<logger>[^|\]]{1,80})\] /,
    sample: '[error|xs1|312|VM.start|xenops] declined',
  },
  // The symbol is the level, so a level's name after it is the message's first word.
  {
    name: 'consola',
    pattern: /^(?:\[(?<logger>[\w:.-]{1,80})\] )?(?<level>ℹ) (?! )/,
    otherwise: 'info',
    sample: '[shop] ℹ WARN is the threshold',
  },
];
