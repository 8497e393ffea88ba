import * as v from 'valibot';
import { isOnlyWildcards } from '../policy/kinds/template';
import { parseRegex } from '../policy/rules/regex-source';
import { hasCondition, NO_LEVEL } from '../policy/rules/rule';
import { LEVELS } from '../records/level';
import { isEncoding } from '../sources/decoding/encoding';
import { withForwardSlashes } from '../sources/discovery/glob';
import { choicesHint } from './spelling';
import { FAIL_ON, plainLevel, regexFault } from './values';

/** Each schema that only chooses between forms of a value, with those forms. The JSON Schema lists them. */
export const FORMS = new WeakMap<object, v.GenericSchema[]>();

/** Unlike a union, this reports the mistake inside the form that was meant. */
function either<A extends v.GenericSchema, B extends v.GenericSchema>(
  isFirst: (input: unknown) => boolean,
  first: A,
  second: B,
) {
  const schema = v.lazy((input) => (isFirst(input) ? first : second));
  FORMS.set(schema, [first, second]);
  return schema;
}

const isMapping = (input: unknown) => typeof input === 'object' && input !== null;

/** A list, or its one item without the list. */
function list<Item extends v.GenericSchema>(item: Item) {
  const single = v.pipe(
    item,
    v.transform((value: v.InferOutput<Item>) => [value]),
  );
  return either(Array.isArray, v.array(item), single);
}

/** `otherwise` is a second mend for a key that is like none of the entries. */
function mapping<Entries extends v.ObjectEntries>(entries: Entries, otherwise = '') {
  const keys = Object.keys(entries);
  return v.strictObject(entries, ({ expected, input }) => {
    if (expected === 'never')
      return `unknown key "${input}". ${/^\d+$/.test(`${input}`) ? 'Write keys with values here, not a list.' : choicesHint(`${input}`, keys, otherwise)}`;
    if (expected !== 'Object') return `the key ${expected} is missing. Add it.`;
    return `expected keys with values, such as "${keys[0]}: …". Put a colon and a space after the key.`;
  });
}

function key<Schema extends v.GenericSchema>(schema: Schema, description: string) {
  return v.optional(v.pipe(schema, v.description(description)));
}

function rejecting<Value>(fault: (value: Value) => string | undefined) {
  return v.rawCheck<Value>(({ dataset, addIssue }) => {
    const message = dataset.typed && !dataset.issues ? fault(dataset.value) : undefined;
    if (message) addIssue({ message });
  });
}

function choice<const Choices extends readonly string[]>(choices: Choices) {
  const message = ({ input }: { input: unknown }) => `"${input}" is not a level. ${choicesHint(`${input}`, choices)}`;
  return v.pipe(v.string(message), v.transform(plainLevel), v.picklist(choices, message));
}

const text = v.pipe(
  v.string('expected text. Put it in quotes if it holds ": " or starts with a bracket.'),
  v.check(
    (value) => value.trim() !== '',
    'this is empty, so it would match everything. Write some text, or remove it.',
  ),
);
const flag = v.boolean(({ received }) => `expected true or false, not ${received}.`);
const notACount = ({ received }: { received: string }) => `expected a whole number from 0 up, not ${received}.`;
const count = v.pipe(v.number(notACount), v.integer(notACount), v.minValue(0, notACount));
const regex = v.pipe(text, rejecting(regexFault));
const glob = v.pipe(
  text,
  v.check(
    (value) => !/\p{Cc}/u.test(value),
    'in double quotes a backslash starts an escape. Write the path with forward slashes.',
  ),
  v.transform(withForwardSlashes),
);
const level = choice(LEVELS);
const day = v.pipe(
  text,
  v.check(
    (value) => /^\d{4}-\d\d-\d\d$/.test(value) && new Date(value).toJSON()?.startsWith(value) === true,
    ({ input }) => `"${input}" is not a date. Write it as YYYY-MM-DD.`,
  ),
);

const conditions = {
  contains: key(text, 'Literal text anywhere in the record.'),
  regex: key(regex, 'A regular expression that matches anywhere in the record.'),
  template: key(text, 'The whole first line of the message, with <*> for each part that varies.'),
  exact: key(
    flag,
    '<*> stands only for numbers, ids and the like, and the record has no logger or exception but those named.',
  ),
  level: key(
    choice([...LEVELS, NO_LEVEL]),
    'In allow: this level and below. In expect: exactly this level. "none" for no level.',
  ),
  files: key(
    v.pipe(
      list(glob),
      rejecting<string[]>((globs) => (globs.length > 0 ? undefined : 'this list is empty. Name a log, or remove it.')),
    ),
    'Only in these logs.',
  ),
  logger: key(text, "The logger's name; * stands for any text."),
  exception: key(text, "The exception's type; * stands for any text."),
  cause: key(
    text,
    'The error field or root exception, with <*> for each part that varies; "none" for no cause, "<*>" for any.',
  ),
  scope: key(
    either(
      Array.isArray,
      v.pipe(v.array(text), v.minLength(1, 'this list is empty. Name a test, or remove the rule.')),
      text,
    ),
    'The name of a test or mark, or a list of them; * stands for any text.',
  ),
  id: key(text, 'A name for reports.'),
  reason: key(text, 'Why this is acceptable.'),
  max: key(count, 'More matching records than this fail.'),
};

function conditionFault(rule: v.InferOutput<v.ObjectSchema<typeof conditions, undefined>>): string | undefined {
  if (!hasCondition(rule))
    return 'this rule has no condition, so it would match every record. Add "contains", "template" or "regex".';
  const narrow = (pattern: string | undefined) => (/^[*\s]+$/.test(pattern ?? '') ? undefined : pattern);
  const { template, cause, level, logger, exception, scope, files } = rule;
  const wildcardsOnly = template !== undefined && isOnlyWildcards(template);
  const narrowing = {
    contains: rule.contains,
    regex: rule.regex,
    template: wildcardsOnly ? undefined : template,
    level: wildcardsOnly ? undefined : level,
    cause: cause === undefined || cause === 'none' || isOnlyWildcards(cause) ? undefined : cause,
    logger: narrow(logger),
    exception: narrow(exception),
    scope: [scope].flat().every(narrow) ? scope : undefined,
    files: files?.some((pattern) => /^[*/]+$/.test(pattern)) ? undefined : files,
  };
  if (hasCondition(narrowing)) return undefined;
  return 'this rule is only wildcards, so it would match unrelated records. Add words of the message, a "logger" or an "exception".';
}

const bareText = v.pipe(
  text,
  v.transform((contains) => ({ contains })),
);
const QUOTE_TEXT = ' If the line is text to look for, put it in quotes.';
const allowEntries = mapping(
  { ...conditions, expires: key(day, 'The last day on which the rule applies, in UTC.') },
  QUOTE_TEXT,
);
const allowRule = v.pipe(allowEntries, rejecting<v.InferOutput<typeof allowEntries>>(conditionFault));
const expectEntries = mapping(
  {
    ...conditions,
    min: key(count, 'Fewer matching records than this fail. The default is 1.'),
    count: key(count, 'Exactly this many must match.'),
  },
  QUOTE_TEXT,
);
const expectation = v.pipe(
  expectEntries,
  rejecting<v.InferOutput<typeof expectEntries>>((rule) => {
    if (rule.count !== undefined && (rule.min ?? rule.max) !== undefined)
      return '"count" sets both bounds. Remove it, or "min" and "max".';
    if (rule.min !== undefined && rule.min > (rule.max ?? rule.min))
      return '"min" is above "max", so this can never be met. Swap them.';
    return conditionFault(rule);
  }),
);

const sourceSettings = {
  failOn: key(choice(FAIL_ON), 'The lowest level that fails here, or "any" for every line.'),
  pattern: key(
    v.pipe(
      text,
      rejecting((value: string) => {
        const named = parseRegex(value).source.includes('(?<level>');
        return (
          regexFault(value, true) ??
          (named ? undefined : 'the pattern has no group for the level. Add one, as in (?<level>\\w+).')
        );
      }),
    ),
    'A regex for header lines, with the group "level" and optionally "timestamp", "logger" and "message".',
  ),
  strict: key(flag, 'A line that is neither a header nor part of a stack trace fails.'),
  encoding: key(
    v.pipe(
      text,
      v.check(
        isEncoding,
        ({ input }) =>
          `"${input}" is not a known encoding. Use a name such as utf-8, utf-16le, windows-1252 or shift_jis.`,
      ),
    ),
    'By default: by byte-order mark or NUL pattern, else UTF-8.',
  ),
  levelField: key(text, 'The dotted path of the level in JSON records.'),
  optional: key(flag, 'Matching no file is fine.'),
};
const streamEntry = mapping(sourceSettings);
const fileEntry = mapping({
  path: v.pipe(glob, v.description('A file or a glob, relative to this file.')),
  ...sourceSettings,
});
const barePath = v.pipe(
  glob,
  v.transform((path) => ({ path })),
);
const allow = key(
  list(either(isMapping, allowRule, bareText)),
  'Records that do not fail. A bare string is "contains".',
);

export const CAPTURES = ['console', 'stdout', 'stderr', 'browser'] as const;

export const configSchema = mapping({
  files: key(
    list(either(isMapping, fileEntry, barePath)),
    'The logs. "!glob" leaves files out. The default is **/*.log.',
  ),
  streams: key(
    mapping({
      stdout: v.optional(streamEntry),
      stderr: v.optional(streamEntry),
      stdin: v.optional(streamEntry),
      logger: v.optional(streamEntry),
      browser: v.optional(streamEntry),
    }),
    'How the output of "run", captured output and "scan -" are read.',
  ),
  failOn: key(choice(FAIL_ON), 'The lowest level that fails. The default is error.'),
  failOnException: key(flag, 'A record with a stack trace fails at any level. The default is true.'),
  failOnSuspect: key(flag, 'An alarming line with no level is a finding, not a notice.'),
  markers: key(flag, 'Obey "logcheck:" lines in the logs.'),
  levelNames: key(
    v.record(v.string(), level, 'expected names with levels, such as "ALARM: error".'),
    'Your own names for levels.',
  ),
  levelPatterns: key(
    mapping({
      trace: v.optional(list(regex)),
      debug: v.optional(list(regex)),
      info: v.optional(list(regex)),
      warn: v.optional(list(regex)),
      error: v.optional(list(regex)),
      fatal: v.optional(list(regex)),
    }),
    'Regexes that raise a matching line to a level.',
  ),
  allow,
  expect: key(
    list(either(isMapping, expectation, bareText)),
    'Records that must appear, at any level. They are excused.',
  ),
  requireReason: key(flag, 'Every allow rule must have a "reason".'),
  failOnUnusedRules: key(flag, 'An allow rule that excused nothing fails.'),
  redact: key(list(regex), 'Regexes for text to mask in reports and baselines.'),
  tests: key(
    mapping({
      capture: key(
        list(
          v.picklist(CAPTURES, ({ input }) => `"${input}" cannot be captured. ${choicesHint(`${input}`, CAPTURES)}`),
        ),
        "What is captured in the tests' own process. The default for a runner's hook is all of them.",
      ),
      mute: key(flag, 'Hold captured output, and show it only when the test fails.'),
    }),
    'For the library and the test-runner hooks.',
  ),
  $schema: key(text, 'Where editors find the JSON Schema.'),
});

export const baselineSchema = mapping({ allow });

export type Config = v.InferOutput<typeof configSchema>;
export type SourceConfig = v.InferOutput<typeof streamEntry>;
export type AllowConfig = v.InferOutput<typeof allowEntries>;
export type ExpectConfig = v.InferOutput<typeof expectEntries>;
export type FileConfig = v.InferOutput<typeof fileEntry>;
