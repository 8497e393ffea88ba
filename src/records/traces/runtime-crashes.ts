import type { Crash } from './crash';

/** What the runtimes of languages print when a program dies or is warned. */
export const RUNTIME_CRASHES: readonly Crash[] = [
  {
    name: 'uncaught',
    body: 'text',
    pattern: /^Exception in thread (?:"[^"]{0,300}" (?<message>.*)|.{0,300}:$)/,
    sample: 'Exception in thread "main" java.lang.NullPointerException',
  },
  {
    name: 'uncaught',
    body: 'text',
    pattern: /^Unhandled [Ee]xception[.:] ?(?<message>.*)/,
    sample: 'Unhandled exception. System.NullReferenceException: not set',
  },
  {
    name: 'uncaught',
    body: 'text',
    pattern: /^(?:Fatal Python error: |Exception ignored (?:in|on)\b|Task exception was never retrieved)/,
    sample: 'Task exception was never retrieved',
  },
  // With no handler, asyncio's complaints come with no level.
  {
    name: 'trace',
    body: 'text',
    heading: true,
    pattern:
      /^(?:Task was destroyed but it is pending!|\w{0,40}Future exception was never retrieved|Exception in (?:callback |default exception handler)|Unhandled e(?:xception|rror) in (?:event loop|exception handler|client_connected_cb)|unhandled exception during asyncio\.run|an error occurred during closing of asynchronous generator|Fatal (?:read |write )?error on (?:\w{1,12} )?(?:transport|protocol)|Error on transport creation|socket\.accept\(\) out of system resource|Unclosed (?:client session|connect(?:or|ion)|response)$)/,
    triggers: ['destroyed but', 'Unclosed ', 'accept() out'],
    sample: 'Task was destroyed but it is pending!',
  },
  {
    name: 'uncaught',
    body: 'text',
    pattern: /^(?:Stack overflow\.$|Process terminated\. |Fatal error\. (?:System\.|Internal CLR error))/,
    triggers: ['overflow.', 'terminated. '],
    sample: 'Process terminated. no gateway',
  },
  {
    name: 'signal',
    body: 'text',
    pattern:
      /^(?:Got a (?:SIG[A-Z]{3,4}|[a-z]{3,4}) while executing native code|\* Assertion(?: at|:) |Caught fatal signal - signo:|Received signal SIG(?:SEGV|ABRT|BUS|ILL|FPE)$|Crash!!!$)/,
    triggers: ['executing native', 'signal SIG', String.raw`\* Assertion`],
    sample: 'Got a SIGSEGV while executing native code. This usually indicates',
  },
  {
    name: 'uncaught',
    body: 'text',
    pattern:
      /^(?:\[?UnhandledPromiseRejection:|Uncaught (?:\(in promise\) )?\w{0,80}(?:Error|Exception)\b|Unhandled rejection \w{0,80}Error\b)/,
    sample: 'Uncaught TypeError: no gateway',
  },
  {
    name: 'uncaught',
    body: 'text',
    pattern:
      /^(?:terminate called |libc\+\+abi(?:\.dylib)?: terminating |(?:[^[]{1,80}\[\d+:\w+\] )?\*\*\* Terminating app due to uncaught exception)/,
    triggers: ['terminate called', 'abi[:.]'],
    sample: "terminate called after throwing an instance of 'std::bad_alloc'",
  },
  {
    name: 'uncaught',
    body: 'text',
    pattern: /^lua(?:jit)?[\d.]{0,4}: \S{1,600}:\d+: /,
    triggers: [String.raw`lua[\d.]*: `, 'luajit'],
    sample: 'lua5.4: pay.lua:41: no gateway',
  },
  {
    name: 'uncaught',
    pattern: /^\(node:\d+\) (?<message>UnhandledPromiseRejectionWarning: .*)/,
    sample: '(node:7) UnhandledPromiseRejectionWarning: no gateway',
  },
  {
    name: 'uncaught',
    pattern: /^\S{1,600}\.swift:\d+: Fatal error: (?<message>.*)/,
    sample: 'Shop/Pay.swift:41: Fatal error: no gateway',
  },
  // Node prints an error that has no stack in brackets.
  {
    name: 'uncaught',
    pattern: /^\[(?<message>\w{0,80}Error(?: \[\w{1,80}\])?: .{1,2000})\](?: \{)?$/,
    sample: "[Error: ENOENT: no such file or directory, open 'pay'] {",
  },
  {
    name: 'uncaught',
    pattern: /^(?:Crash dump is being written to: |Kernel pid terminated \(|\w{1,20}_alloc: Cannot (?:re)?allocate \d)/,
    triggers: ['Kernel pid', 'alloc: Cannot'],
    sample: 'Kernel pid terminated (application_controller) (shutdown)',
  },
  {
    name: 'ruby',
    body: 'text',
    pattern: /^\S{1,600}:\d+:in [`'][^']{1,300}': (?<message>.*)/,
    triggers: [":in [`']"],
    sample: "pay.rb:41:in 'Pay#charge': no funds (Shop::Declined)",
  },
  {
    name: 'uncaught',
    body: 'text',
    pattern: /^#<Thread:.{1,600} terminated with exception/,
    sample: '#<Thread:0x00007f3a pay.rb:5 run> terminated with exception (report_on_exception is true):',
  },
  {
    name: 'signal',
    pattern: /^\S{1,600}:\d+: \[BUG\] /,
    triggers: [String.raw`\[BUG]`],
    sample: 'pay.rb:41: [BUG] object allocation',
  },
  {
    name: 'php',
    body: 'text',
    pattern: /^(?:PHP )?(?:Fatal|Parse|Recoverable fatal|Catchable fatal) error: +(?<message>.*)/,
    sample: 'PHP Fatal error:  Uncaught Shop\\Declined: no funds in /app/Pay.php:41',
  },
  // Symfony's console, and so Composer and Artisan, print the message in a box under this line.
  {
    name: 'uncaught',
    body: 'text',
    pattern: /^In [\w.-]{1,200}\.php line \d+:$/,
    triggers: ['php line '],
    sample: 'In Pay.php line 41:',
  },
  {
    name: 'php',
    level: 'warn',
    pattern: /^(?:PHP (?:Warning|Deprecated|Strict Standards)|Deprecated(?=: .{1,2000} on line \d+$)): +(?<message>.*)/,
    triggers: ['Deprecated:', 'Standards:'],
    sample: 'PHP Deprecated:  old in /app/Pay.php on line 41',
  },
  {
    name: 'php',
    body: 'text',
    pattern: /^<b>(?:Fatal|Parse) error<\/b>: {2}(?<message>.*)/,
    sample: '<b>Parse error</b>:  unexpected end of file',
  },
  {
    name: 'php',
    level: 'warn',
    pattern: /^<b>(?:Warning|Deprecated)<\/b>: {2}(?<message>.*)/,
    triggers: ['Deprecated<'],
    sample: '<b>Deprecated</b>:  old',
  },
  { name: 'php', level: 'info', pattern: /^PHP Notice: +(?<message>.*)/, sample: 'PHP Notice:  undefined index' },
  {
    name: 'panic',
    body: 'text',
    pattern: /^(?:panic: |fatal error: |http2?: panic serving |SIG(?:SEGV|ABRT|BUS|ILL|FPE): )/,
    triggers: ['SIG[SABIF][A-Z]*: '],
    sample: 'SIGBUS: bad address',
  },
  {
    name: 'panic',
    body: 'text',
    pattern: /^thread '.{0,200}' (?:\(\d+\) )?(?:panicked at |has overflowed its stack)/,
    triggers: ['overflowed its'],
    sample: "thread 'main' has overflowed its stack",
  },
  {
    name: 'uncaught',
    body: 'text',
    pattern:
      /^(?:A fatal error has been detected by the Java|There is insufficient memory for the Java|Error occurred during initialization of |Fatal (?:error in \S{0,600}, line |error in [A-Z]|JavaScript |process ))/,
    triggers: ['insufficient memory'],
    sample: 'There is insufficient memory for the Java Runtime Environment to continue.',
  },
  {
    name: 'warning',
    level: 'warn',
    pattern: /^\(node:\d+\) (?<message>(?:\[\w{1,80}\] )?\w{0,80}Warning: .*)/,
    sample: '(node:7) [DEP0040] DeprecationWarning: old',
  },
  {
    name: 'warning',
    level: 'warn',
    pattern: /^(?:OpenJDK|Java HotSpot\(TM\)) [\w -]{1,30} VM warning: (?<message>.*)/,
    sample: 'OpenJDK 64-Bit Server VM warning: old option',
  },
  {
    name: 'r',
    pattern:
      /^Error in (?:[\w.:$@]{1,200}[([]|`|\(|if \(|for \(|while \(|\S{1,200} (?:[-+*/]|%\S{0,8}%|<-) ).{0,2000}? :(?: |$)/,
    sample: 'Error in charge(7) : no gateway',
  },
  {
    name: 'uncaught',
    body: 'block',
    last: /./,
    pattern:
      /^(?:Execution|Syntax|Unexpected) error (?:\(\w{1,100}\) )?(?:at |compiling |macroexpanding |reading source ).{0,600}\)\.$/,
    sample: 'Execution error (ArithmeticException) at shop.pay/charge (pay.clj:41).',
  },
  {
    name: 'uncaught',
    body: 'text',
    pattern: /^\S{1,600}\.scm:\d+:\d+: In procedure \S{1,200}:$/,
    triggers: ['In procedure'],
    sample: 'pay.scm:41:3: In procedure charge:',
  },
  {
    name: 'uncaught',
    pattern:
      /^(?:Thread \d+ killed on uncaught exception |Exception: \(?[A-Z][\w.]{0,200} ".{0,2000}\.$|UNHANDLED TASK ERROR: )/,
    sample: 'Thread 1 killed on uncaught exception Failure("no gateway")',
  },
  // webpack says what is wrong under the place.
  {
    name: 'text',
    body: 'text',
    pattern: /^ERROR (?<message>in \.{0,2}\/\S{1,600}(?: [\d:-]{1,20})?)$/,
    sample: 'ERROR in ./src/pay.js 1:0-26',
  },
  // Perl prints `warn` and `die` alike, so only the interpreter's own messages tell which it was.
  {
    name: 'perl',
    level: 'warn',
    pattern:
      /^(?:Use of uninitialized value|Argument "|Wide character in|Deep recursion on|Odd number of elements|Subroutine \S{1,200} redefined).{0,600} line \d+\.$/,
    triggers: [String.raw`line \d\d*.`],
    sample: 'Wide character in print at pay.pl line 41.',
  },
  {
    name: 'perl',
    pattern:
      /^(?:Can't (?:locate|call method|use) |Undefined subroutine &|Illegal division by zero|Not an? [A-Z]{4,6} reference|Died at ).{0,2000} line \d+\.$/,
    triggers: [String.raw`line \d\d*.`],
    sample: 'Illegal division by zero at pay.pl line 41.',
  },
  {
    name: 'warning',
    level: 'warn',
    pattern: /^DEPRECATION WARNING: (?<message>.*)/,
    sample: 'DEPRECATION WARNING: old',
  },
  {
    name: 'warning',
    level: 'warn',
    pattern: /^\S.{0,600}?:\d+: (?<message>\w{0,80}Warning: .*)/,
    sample: '/app/pay.py:41: DeprecationWarning: old',
  },
];
