import type { Row } from '../row';
import type { Crash } from './crash';

/** A message of Linux, with or without its uptime. */
const kernel = ({ source }: RegExp) =>
  new RegExp(String.raw`^(?:\[ {0,8}[\d.]{1,20}\] ?(?:\[ {0,8}[CT]\d{1,8}\] )?)?(?:${source})`);

/** What shells, the kernel, the C library, the loader and memory checkers print about a program. */
export const SYSTEM_CRASHES: readonly Crash[] = [
  {
    name: 'sanitizer',
    body: 'block',
    pattern: /^(?:==\d+== ?)?(?:ERROR|WARNING|FATAL): (?<message>\w{1,40}Sanitizer\b.*)/,
    last: /^\s*(?:==\d+==ABORTING|SUMMARY: (?!AddressSanitizer: [a-z]))/,
    sample: '==7==ERROR: LeakSanitizer: detected memory leaks',
  },
  {
    name: 'sanitizer',
    body: 'block',
    pattern: /^WARNING: (?<message>DATA RACE)$/,
    last: /^\s*={18}$/,
    sample: 'WARNING: DATA RACE',
  },
  {
    name: 'sanitizer',
    pattern: /^\S{1,600}:\d+(?::\d+)?: runtime error: (?<message>.*)/,
    sample: 'pay.c:41:3: runtime error: division by zero',
  },
  {
    name: 'valgrind',
    pattern:
      /^(?:Invalid (?:read|write) of size \d|(?:Invalid|Mismatched) free\(\) |Mismatched \S{1,40} (?:size|alignment) value|Un(?:initialised|addressable) byte\(s\) found during |Conditional jump or move depends on |Use of uninitialised value of size |Syscall param \S{1,200} (?:contains|points to) un|Source and destination overlap in |Jump to the invalid address |Illegal memory pool address|Argument '\w{1,40}' of function \w{1,80} has a fishy|Possible data race during |Conflicting (?:load|store) by thread |Process terminating with default action of signal \d+ \(SIG(?:SEGV|ABRT|BUS|ILL|FPE)|[\d,]{1,20} (?:\([^)]{1,80}\) )?bytes in [\d,]{1,20} blocks are definitely lost)/,
    triggers: [
      ...[
        'Invalid [rwf][er][aie][dte]',
        'Mismatched ',
        'byte(s) found',
        'Conditional jump',
        'uninitialised',
        'Syscall param',
      ],
      ...['overlap in', 'Jump to the', 'Illegal memory', 'fishy', 'race during', 'Conflicting [ls]'],
      ...['(SIG[SABIF]', 'definitely lost'],
    ],
    sample: 'Invalid read of size 4',
  },
  {
    name: 'signal',
    pattern:
      /^(?:\S{1,200}: (?:line \d+: )? {0,8}\d+:? )?(?:Segmentation fault|Bus error|Illegal instruction|Floating point exception|(?:Aborted|Trace\/breakpoint trap|Bad system call)(?= {1,40}\(core)|(?<=\d )Aborted(?= {2})|Abort trap)(?:: \d+)?(?: {1,40}\(core dumped\)|$| {2})/,
    triggers: ['Illegal instruction', 'Bad system', 'breakpoint trap'],
    sample: 'run.sh: line 3:  4711 Illegal instruction      ./shop',
  },
  { name: 'signal', pattern: /^zsh: (?:segmentation fault|bus error|abort) /, sample: 'zsh: abort  ./shop' },
  {
    name: 'signal',
    pattern: kernel(
      /\S.{0,80}\[\d+\]: (?:segfault at |unhandled signal \d)|traps: \S.{0,80}\[\d+\] (?:general protection|trap )/,
    ),
    triggers: ['traps: '],
    sample: '[   13.100000] traps: shop[4711] trap invalid opcode ip:4005d0 sp:7ffc0',
  },
  {
    name: 'signal',
    pattern: kernel(
      /(?:(?:NMI )?watchdog: )?BUG: (?:unable to handle|kernel NULL|K[A-Z]{3,5}: |(?:soft|workqueue|spinlock) |scheduling while|sleeping function|Bad (?:page|rss)|stack guard|Invalid wait context|using \w{1,40}\(\) in)|kernel BUG at |UBSAN: |BUG \S{1,80} \((?:Not t|T)ainted|list_(?:add|del) corruption/,
    ),
    triggers: ['[^a-z]BUG[: ]', 'UBSAN: '],
    sample: '[   13.100000] watchdog: BUG: soft lockup - CPU#0 stuck for 22s! [shop:311]',
  },
  {
    name: 'signal',
    pattern: kernel(
      /Kernel panic - |(?:Internal error: )?Oops(?::| -|\[#)|general protection fault[,:]|(?:invalid opcode|divide error|stack segment|double fault): [\da-f]{4} \[#|Unable to handle kernel |WARNING: (?:CPU: \d+ PID: |\S{1,200} at \S{1,200}(?: \[\w+\])?, CPU#\d|possible (?:circular|recursive) locking)/,
    ),
    triggers: ['Oops', 'protection fault', String.raw` \[#`, 'handle kernel'],
    sample: 'Oops: 0002 [#1] PREEMPT SMP NOPTI',
  },
  {
    name: 'signal',
    pattern: kernel(
      /(?:(?:NMI )?watchdog: )?(?:CPU\d+: )?Watchdog detected hard LOCKUP|INFO: task .{1,80} blocked for more than \d|(?:rcu: )?INFO: rcu_\w{1,20} (?:self-)?detected (?:expedited )?stall/,
    ),
    triggers: ['LOCKUP', 'blocked for more', 'rcu_'],
    sample: 'INFO: task shop:311 blocked for more than 120 seconds.',
  },
  {
    name: 'signal',
    pattern: kernel(/(?:Memory cgroup o|O)ut of memory: Kill|\S.{0,40}: page allocation failure: order:/),
    sample: 'Out of memory: Killed process 4711 (shop)',
  },
  {
    name: 'signal',
    pattern: kernel(/[A-Z][A-Z\d]{1,8}(?:-fs)?:? (?:error|critical) \(device /),
    sample:
      '[   13.100000] EXT4-fs error (device sda1): ext4_lookup:1575: inode #2: comm shop: deleted inode referenced: 12',
  },
  {
    name: 'abort',
    pattern:
      /^(?:\*\*\* (?:stack smashing detected|buffer overflow detected|glibc detected|Error in `)|double free or corruption|corrupted (?:size vs|double-linked)|Fatal glibc error: |(?:free|malloc|realloc|munmap_chunk|mremap_chunk|malloc_consolidate|tcache_thread_shutdown)\(\): (?:invalid|double|corrupted|unaligned|memory corruption|unsorted|smallbin|largebin|mismatching|too many))/,
    triggers: [
      String.raw`\*\*\* [sbg]`,
      'free(): ',
      'malloc(): ',
      'realloc(): ',
      'chunk(): ',
      'consolidate(): ',
      'shutdown(): ',
    ],
    sample: 'malloc(): unaligned tcache chunk detected',
  },
  {
    name: 'abort',
    pattern:
      /^(?:Assertion failed: |\S{1,200}: \S{1,300}:\d+: .{1,300}: Assertion `|TRAP: (?:failed Assert|[A-Z]\w{1,40})\()/,
    triggers: ['Assertion `', 'TRAP: '],
    sample: "shop: pay.c:41: charge: Assertion `total > 0' failed.",
  },
  {
    name: 'abort',
    pattern:
      /^(?:memory allocation of \d+ bytes failed|Out of memory(?:!|\.$| during | in perl:)|(?:\S{1,200}: ){1,4}(?:Cannot allocate memory$|cannot allocate \d+ bytes|memory exhausted$|out of memory(?:$| allocating))|virtual memory exhausted|MemoryError$|\S{1,600}: failed to allocate memory \(NoMemoryError\)|\S{1,200} malloc: \*\*\* error for object )/,
    triggers: ['allocate ', 'exhausted'],
    sample: 'sort: memory exhausted',
  },
  {
    name: 'loader',
    pattern:
      /^(?:\S{1,600}: (?:error while loading shared libraries|symbol lookup error|relocation error|\S{1,600}: version `[^']{1,80}' not found)|Inconsistency detected by ld\.so|CANNOT LINK EXECUTABLE |exec \S{1,600}: exec format error|Error (?:loading shared library|relocating) \S{1,600}: |dyld(?:\[\d+\])?: (?:Library not loaded|Symbol not found))/,
    triggers: ['version `', 'Inconsistency det', 'dyld', 'CANNOT LINK'],
    sample: "./shop: /lib/libc.so.6: version `GLIBC_2.38' not found (required by ./shop)",
  },
];

const FAULT = 'SIG(?:SEGV|ABRT|BUS|ILL|FPE)';

/** How servers and their supervisors report a crash, at a low level or none. These may stand anywhere in a line. */
export const SERVER_CRASHES: readonly Row[] = [
  {
    pattern: /\(PID \d+\) was terminated by (?:signal|exception) /,
    triggers: ['terminated by [se]'],
    sample: '2026-01-05 10:00:01.120 UTC [7] LOG:  server process (PID 9) was terminated by signal 9: Killed',
  },
  // Exit code 1 is how a backend or a worker ends when it is told to.
  {
    pattern:
      /(?:(?:process|backend) \(PID \d+\) exited with exit code (?:[2-9]|1\d)|startup process \(PID \d+\) exited with exit code 1)/,
    triggers: ['exited with [a-z ]*[1-9]'],
    sample: '2026-01-05 10:00:01.120 UTC [7] LOG:  server process (PID 9) exited with exit code 2',
  },
  {
    pattern: /# Background (?:saving|AOF rewrite|transfer) terminated by signal (?!10$)/,
    triggers: ['terminated by signal [0-4]', 'terminated by [se]'],
    sample: '7:M 05 Jan 2026 10:00:01.120 # Background saving terminated by signal 9',
  },
  {
    pattern:
      /# (?:\w{1,20} \S{1,20} crashed by signal|=== ASSERTION FAILED ===|Guru Meditation: |Out Of Memory allocating )/,
    triggers: ['Guru M'],
    sample: '7:M 05 Jan 2026 10:00:01.120 # Guru Meditation: Unknown object type #object.c:41',
  },
  {
    pattern: /child pid \d+ exit signal (?!Terminated|Hangup)/,
    triggers: ['exit signal'],
    sample: '[Mon Jan 05 10:00:01.120000 2026] [core:notice] [pid 7] AH00052: child pid 9 exit signal Killed (9)',
  },
  {
    pattern: new RegExp(String.raw`child \d+ exited on signal \d+ \((?:${FAULT}|SIGKILL)|\(terminated by ${FAULT}`),
    triggers: ['(SIG[SABIFK]', 'terminated by [se]'],
    sample: '[05-Jan-2026 10:00:01] WARNING: [pool www] child 9 exited on signal 11 (SIGSEGV) after 1.3 seconds',
  },
  {
    pattern:
      /Process \d+ \(.{1,80}\) of user \d+ (?:dumped core|terminated abnormally)|exited, code=(?:dumped|killed, status=\d+\/(?:SEGV|ABRT|BUS|ILL|FPE|TRAP))|has been killed by the OOM killer/,
    triggers: ['abnormally', 'code=[dk][ui]'],
    sample: 'shop.service: Main process exited, code=killed, status=11/SEGV',
  },
  {
    pattern: /mysqld got (?:signal \d+|exception 0x\w+) ;|!!! uWSGI process \d+ got Segmentation Fault/,
    triggers: ['got signal'],
    sample: '10:00:01 UTC - mysqld got signal 11 ;',
  },
];
