import { type Row, Table } from '../row';

/** A line of a stack trace. */
export interface Frame extends Row {
  /** The frames of one trace have one style. */
  readonly style:
    | 'at'
    | 'python'
    | 'go'
    | 'ruby'
    | 'numbered'
    | 'lua'
    | 'elixir'
    | 'perl'
    | 'unity'
    | 'julia'
    | 'ocaml'
    | 'haskell'
    | 'tcl';
  /** It stands above the first frame. */
  readonly heading?: true;
  /** Its function is named on the line above it. */
  readonly named?: true;
}

const AT = [String.raw`[\t\n ] at `, String.raw`\tat `, '[^a-z0-9] at [!-~]*[(:]'];

export const FRAMES: readonly Frame[] = [
  {
    style: 'at',
    pattern: /^\s{1,60}at [\w$<[][^\s(]{0,400}\.[^\s(]{1,300}\(/,
    triggers: AT,
    sample: '\tat com.shop.Pay.charge(Pay.java:41)',
  },
  {
    style: 'at',
    pattern: /^\s{1,60}at (?:.{1,600}:\d+:\d+\)?(?: \{|,)?$|.{1,300} \((?:<anonymous>|native|index \d+)\))/,
    triggers: AT,
    sample: '    at charge (/app/pay.js:41:11)',
  },
  // Tools that trim lines leave this.
  {
    style: 'at',
    pattern: /^at [\w$./@-]{1,400}\.[\w$<>]{1,200}\((?:[\w$]+\.\w+:\d+|Unknown Source|Native Method)\)/,
    triggers: ['at [a-z0-9_$./@<>-]*('],
    sample: 'at com.shop.Pay.charge(Pay.java:41)',
  },
  {
    style: 'at',
    pattern: /^\s{1,60}at .{1,600}\) (?:\[0x[\da-f]{1,8}\] in |<0x[\da-f]{1,16}(?: \+ 0x[\da-f]{1,8})?>)/,
    triggers: AT,
    sample: '  at Shop.Pay.Charge () [0x00001] in /app/Pay.cs:41 ',
  },
  // Unity prints frames under every message, with a colon before the method. An exception's have a dot.
  {
    style: 'unity',
    pattern:
      /^\s{0,60}(?:[\w+`<>[\].]{1,300}\.[\w<>`]{1,100} \(.{0,400}\) \(at .{1,400}:\d+\)$|UnityEngine\.Debug:Log(?:Error|Exception|Assertion))/,
    triggers: [') (at ', 'LogAssertion'],
    sample: 'Shop.Pay.Charge () (at Assets/Pay.cs:41)',
  },
  {
    style: 'python',
    heading: true,
    pattern: /^(?:[\s+|]{0,60}(?:Exception Group )?|\s{0,60}[╭┌]─{1,200} )Traceback \(most recent call last\)/,
    triggers: ['traceback'],
    sample: 'Traceback (most recent call last):',
  },
  {
    style: 'python',
    pattern: /^[\s|>]{1,60}File "[^"]{1,600}", line \d+/,
    triggers: ['File "'],
    sample: '  File "/app/pay.py", line 41, in charge',
  },
  {
    style: 'go',
    heading: true,
    pattern: /^\s{0,60}goroutine \d+ .{0,80}\[[^\]]{1,120}\]:$/,
    triggers: [String.raw`goroutine \d`],
    sample: 'goroutine 1 [running]:',
  },
  {
    style: 'go',
    named: true,
    pattern: /^ {0,60}\t\S{1,600}\.(?:go|s):\d+(?: \+0x[\da-f]+.{0,80})?$/,
    triggers: [String.raw`\t[!-~\x80-\xff]*.go:\d`, String.raw`\t[!-~\x80-\xff]*.s:\d`],
    sample: '\t/app/pay.go:41 +0x1d',
  },
  {
    style: 'ruby',
    pattern: /^\s{0,60}(?:from |\d+: from )?\S{1,600}:\d+:in [`'][^']{1,300}'$/,
    triggers: [":in [`']"],
    sample: "\tfrom /app/pay.rb:41:in 'Pay#charge'",
  },
  {
    style: 'numbered',
    pattern: /^\s{0,60}(?:#\d+ (?:\S.{0,600}?\(\d+\): |\{main\}|\[internal function\])|PHP {1,6}\d+\. \S)/,
    triggers: [String.raw`[^a-z0-9]#\d\d* `, String.raw`PHP  *\d\d*. `],
    sample: '#0 /app/index.php(9): Pay->charge()',
  },
  {
    style: 'numbered',
    pattern: /^\s{0,60}#\d+ +0x[\da-f]{6,16} /,
    triggers: [String.raw`[^a-z0-9]#\d\d* `],
    sample: '    #0 0x7f3a00001000 in malloc',
  },
  {
    style: 'numbered',
    pattern: /^\s{0,60}#\d+ {2,}\S.{0,300} \((?:package|dart|file):\S{1,600}\)$/,
    triggers: [String.raw`[^a-z0-9]#\d\d* `],
    sample: '#0      charge (file:///app/pay.dart:41:3)',
  },
  {
    style: 'lua',
    pattern: /^ {0,60}\t(?:\[C\]|\S{1,600}\.lua:\d+): in /,
    triggers: [String.raw`lua:\d`, String.raw`\t\[C]`],
    sample: "\tpay.lua:41: in local 'charge'",
  },
  {
    style: 'elixir',
    pattern: /^\s{2,60}(?:\([\w .-]{1,80}\) )?\S{1,300}\.(?:exs?|erl):\d+: \S{1,300}\/\d/,
    triggers: [String.raw`.ex:\d`, String.raw`.exs:\d`, String.raw`.erl:\d`],
    sample: '    (shop 0.1.0) lib/pay.ex:41: Pay.charge/1',
  },
  {
    style: 'perl',
    pattern:
      /^\s{1,60}(?:[\w:]{1,300}(?:\(.{0,2000}\))?|eval (?:\{\.\.\.\}|'.{0,2000}')|require \S{1,300}) called at .{1,600} line \d+\.?$/,
    triggers: ['called at '],
    sample: '\tmain::charge(7) called at pay.pl line 41',
  },
  {
    style: 'julia',
    pattern: /^\s{1,60}@ (?:[\w.]{1,200} )?\S{1,600}\.jl:\d+(?: \[inlined\])?$/,
    triggers: [String.raw`.jl:\d`],
    sample: '   @ Main /app/pay.jl:41',
  },
  {
    style: 'ocaml',
    pattern: /^\s{0,60}(?:Raised(?: by primitive operation)? at|Re-raised at|Called from) (?:\S{1,300} in )?file "/,
    triggers: ['file "'],
    sample: 'Raised at Pay.charge in file "pay.ml", line 41, characters 2-9',
  },
  {
    style: 'haskell',
    pattern: /^\s{1,60}\S{1,200}, called at \S{1,600}\.l?hsc?:\d+:\d+ in /,
    triggers: ['called at '],
    sample: '  error, called at Pay.hs:41:3 in main:Pay',
  },
  { style: 'tcl', pattern: /^ {4,60}while executing$/, triggers: ['while executing'], sample: '    while executing' },
  {
    style: 'tcl',
    named: true,
    pattern: /^ {4,60}invoked from within$/,
    triggers: ['invoked from'],
    sample: '    invoked from within',
  },
];

const frames = new Table(FRAMES);

export function frameOf(line: string): Frame | undefined {
  // The first two rows take nearly all frames, and need no table compiled.
  if (startsLikeFrame(line)) for (let row = 0; row < 2; row++) if (FRAMES[row]?.pattern.test(line)) return FRAMES[row];
  return frames.find(line);
}

export const isFrame = (line: string) => frameOf(line) !== undefined;

/** How the commonest frames start: the JVM's and JavaScript's. */
export function startsLikeFrame(line: string): boolean {
  return line.startsWith('\tat ') || line.startsWith('    at ');
}

export function holdsTrace(text: string): boolean {
  return text.split('\n').some(isFrame);
}

/** Lines that chain the next trace to the one before them. */
const LINK =
  /^\s{0,60}(?:Caused [Bb]y:|Suppressed: |\[cause\]: |\[previous exception\]|Next [\w\\]+: |---> |--- End of |The above exception was the direct cause|During handling of the above exception|Emitted '|From previous event:|nested task error: |Rethrow as |Original Stack Trace:|(?:Current t|T)hread 0x[\da-f]+ )/;

/** Lines that say that frames follow, and are no trace without them. */
const CAPTION =
  /^\s{0,60}(?:(?:PHP )?Stack trace:|[Ss]tack (?:backtrace|traceback):|\[stacktrace\]|Stacktrace:$|CallStack \(from )/;

/** Lines that are part of the trace or the warning above them, however they are indented. */
const TRAILER =
  /^\s{0,60}(?:["}\])]{1,4}[,;]?$|"\} |\.\.\. \d+ (?:more|common frames omitted|lines matching)|Node\.js v\d|\(Use `\S+ --trace-|note: (?:run with|Some details)|exit status \d|\[SQL: |\[parameters: |\(Background on this error|LINE \d+: |(?:DETAIL|HINT|CONTEXT): |Error has been observed at |Extension modules: |--- <exception caught here> ---|Calls: \S{1,200} (?:->|\.\.\.) |Execution halted$|Last message\b|State: |[│╰└]|\|(?: |$)|\+-)/;

/** Lines between an exception's name and its frames that never start a trace. */
const PREAMBLE = /^\s*(?:[\^~]+\S{0,2}\s*$|UnityEngine\.|(?<= )\[1\] )/;

export const isLink = (line: string) => LINK.test(line);
export const isCaption = (line: string) => CAPTION.test(line);
export const isTrailer = (line: string) => TRAILER.test(line);
export const isPreamble = (line: string) => PREAMBLE.test(line);
