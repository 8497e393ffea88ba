import picomatch from 'picomatch';
import { type Level, RANK, rankOf } from '../../records/level';
import { interned, memoised } from '../../records/memo';
import { WILDCARD } from '../kinds/basic-values';
import { NAME, nameMatcher } from '../kinds/names';
import { REDACTED } from '../kinds/secrets';
import { composed, fitsPieces, formerTemplateOf, normalSpacing, templateMatcher, templateOf } from '../kinds/template';
import type { Subject } from '../subject';
import { type Conditions, NO_CAUSE, NO_LEVEL, NO_MESSAGE, NO_SCOPE } from './rule';
import { UserRegex } from './user-regex';

type Test = (subject: Subject) => boolean;

/** `*` stands for any text. Give the test composed text. */
function starMatcher(pattern: string): (text: string | undefined) => boolean {
  const pieces = composed(pattern).split('*');
  return (text) => text !== undefined && fitsPieces(pieces, text, 0);
}

const IGNORES_CASE = ['win32', 'darwin'].includes(process.platform);

function fileTest(globs: readonly string[]): Test {
  const compile = (patterns: string[]) => {
    const tests = patterns.map((pattern) =>
      picomatch(composed(pattern), { dot: true, nocase: IGNORES_CASE, basename: !pattern.includes('/') }),
    );
    return (name: string) => patterns.includes(name) || tests.some((test) => test(composed(name)));
  };
  const wanted = globs.filter((glob) => !glob.startsWith('!'));
  const included = wanted.length > 0 ? compile(wanted) : () => true;
  const excluded = compile(globs.filter((glob) => glob.startsWith('!')).map((glob) => glob.slice(1)));
  return ({ record }) => {
    const names = [record.origin.source.name, record.origin.source.family];
    return names.some(included) && !names.some(excluded);
  };
}

const LEVEL_TESTS = {
  'and-below': memoised((level): Test => {
    const highest = RANK[level as Level];
    return ({ record }) => rankOf(record.level) <= highest;
  }),
  exactly: memoised(
    (level): Test =>
      (subject) =>
        subject.record.level === level,
  ),
};

const loggerTest = memoised((pattern): Test => {
  const fits = starMatcher(pattern);
  return ({ logger }) => fits(logger);
});

const exceptionTest = memoised((pattern): Test => {
  const fits = starMatcher(pattern);
  return ({ exception }) => fits(exception) || fits(exception?.replace(/^.*[.\\:]/, ''));
});

const hasNoLevel: Test = ({ record }) => record.level === undefined;
const hasNoLogger: Test = ({ logger }) => logger === undefined;
const hasNoException: Test = ({ exception }) => exception === undefined;
const hasNoCause: Test = ({ causeTemplate }) => causeTemplate === undefined;
const hasNoFurtherCause: Test = ({ furtherCause }) => furtherCause === undefined;

/** A message may have other spacing and quoting than the text it stands in, so only a template's words are sure to be there. */
function wordsOf(template: string): string[] {
  return [WILDCARD, REDACTED, NAME, NO_MESSAGE]
    .reduce((rest, mark) => rest.replaceAll(mark, ' '), composed(template))
    .split(/[^\w.:-]+/)
    .filter(Boolean);
}

/** The template of the texts that fit a written one, in which someone may have put a number in place of a `<*>`. */
export function generalised(template: string, toTemplate = templateOf): string {
  return /\d/.test(template) ? toTemplate(template) : template;
}

export function plainTemplate(written: string): string {
  return interned(normalSpacing(composed(written)));
}

/** Tests the template of a message or a cause, and the text that it was made from. */
function exactTest(template: string, toTemplate?: typeof templateOf): (own: string, text: string) => boolean {
  const general = generalised(template, toTemplate);
  if (general === template) return (own) => own === template;
  const fits = templateMatcher(template);
  return (own, text) => own === template || (own === general && fits(text));
}

/** For a rule that has a `cause`. Only such a rule knows of codes, host names and `<name>`. */
function textTest(template: string, exact: boolean): (own: string, text: string) => boolean {
  if (exact) return template.includes(NAME) ? nameMatcher(template) : exactTest(template);
  const fits = templateMatcher(template.replaceAll(NAME, WILDCARD));
  return (own, text) => own === template || fits(text) || fits(own);
}

/** A rule with no `cause` goes by the templates of release 0.1.0, and so means what it always did. */
function templateTest(template: string, exact: boolean, hasCause: boolean): Test {
  if (hasCause) {
    // As in nearly every rule of a baseline
    if (exact && !template.includes(NAME) && generalised(template) === template)
      return (subject) => (subject.template || NO_MESSAGE) === template;
    const fits = textTest(template, exact);
    return (subject) =>
      fits(subject.template || NO_MESSAGE, subject.title) || (!exact && fits(subject.formerTemplate, subject.message));
  }
  if (exact) {
    const fits = exactTest(template, formerTemplateOf);
    return (subject) => fits(subject.formerTemplate, subject.message);
  }
  const fits = templateMatcher(template);
  const words = wordsOf(template);
  return (subject) => {
    const { message } = subject;
    if (message !== '' && !words.every((word) => message.includes(word))) return false;
    // The last is for a template that was copied from a report.
    return (
      fits(message) ||
      subject.formerTemplate === template ||
      fits(subject.formerTemplate) ||
      (subject.template === template && subject.title === message)
    );
  };
}

/** `besideMessage`: the rule names the message too, so a cause that only repeats it is as good as none. */
function causeTest(template: string, exact: boolean, besideMessage: boolean): Test {
  if (template === NO_CAUSE) return besideMessage ? hasNoFurtherCause : hasNoCause;
  const fits = textTest(template, exact);
  if (exact) return ({ causeTemplate, cause }) => causeTemplate !== undefined && fits(causeTemplate, cause as string);
  // People write a cause with or without its exception's type, and without its codes.
  const forms = (text: string, type: string | undefined) =>
    [text, text.replace(/ \((?:status|code)=[^()]*\)$/, '')].flatMap((own) => [
      own,
      own.replace(/^[\w$.\\:]*(?:Error|Exception): /, ''),
      `${type}: ${own}`,
    ]);
  return ({ cause, causeTemplate, record: { exception } }) => {
    const templates = forms(causeTemplate ?? '', exception);
    return cause !== undefined && forms(cause, exception).some((text, form) => fits(templates[form] as string, text));
  };
}

/** A scope that was journalled holds its texts masked. */
function containsTest(text: string): Test {
  const isMasked = text.includes(REDACTED) && text.trim() !== REDACTED;
  return (subject) => subject.searchText.includes(text) || (isMasked && subject.redactedText.includes(text));
}

/** Tests a scope's name, or undefined for the lack of one. A baseline may list thousands, most with no star. */
export function scopeMatcher(patterns: readonly string[]): (name: string | undefined) => boolean {
  const names = new Set(patterns.map(composed));
  const starred = [...names].filter((pattern) => pattern.includes('*')).map(starMatcher);
  return (name) => names.has(composed(name ?? NO_SCOPE)) || starred.some((fits) => fits(name && composed(name)));
}

function scopeTest(patterns: readonly string[]): Test {
  const fits = scopeMatcher(patterns);
  return ({ record, scopeName }) =>
    fits(scopeName) || record.origin.scopes.some(({ name }) => name !== undefined && fits(name));
}

/** `^` and `$` also mean the ends of the message, which is what most people who write them have in mind. */
function regexTest(pattern: UserRegex): Test {
  const hasAnchors = /[$^]/.test(pattern.text);
  return (subject) =>
    pattern.exec(subject.searchText) !== null || (hasAnchors && pattern.exec(subject.message) !== null);
}

/** The longest run that no escape or colour code is likely to break. */
function longestWord(text: string): string | undefined {
  return text.match(/\w{2,}/g)?.sort((a, b) => b.length - a.length)[0];
}

/** Words of which the log holds one, ASCII case ignored, wherever a record meets the conditions. Undefined if none is sure. */
export function wordsWanted({ contains, template, regex }: Conditions): string[] | undefined {
  const word = longestWord(wordsOf(`${contains ?? ''} ${template ?? ''}`).join(' '));
  if (word !== undefined) return [word];
  const words = regex === undefined ? undefined : new UserRegex(regex, '').triggers?.map(longestWord);
  return words?.every((own) => own !== undefined) ? words : undefined;
}

/** Texts that the search text of every matching record holds if ASCII case is ignored. */
export function literalsOf({ contains, regex, template }: Conditions): string[] {
  return [
    ...(contains === undefined ? [] : composed(contains).split(REDACTED)),
    ...(regex === undefined ? [] : new UserRegex(composed(regex), '').caselessLiterals),
    ...(template === undefined ? [] : wordsOf(template)),
  ];
}

export type Levels = 'and-below' | 'exactly';

/** The test for each condition that is given or implied, cheapest first. */
function testsOf(conditions: Conditions, levels: Levels, place: string): Map<keyof Conditions, Test> {
  const { level, contains, regex, template, cause, exact = false, files, logger, exception, scope } = conditions;
  const tests = new Map<keyof Conditions, Test>();
  // The rule for a stack trace alone holds whatever record the trace follows.
  const namesMessage = cause === undefined || template !== undefined || contains !== undefined;
  if (level !== undefined) tests.set('level', level === NO_LEVEL ? hasNoLevel : LEVEL_TESTS[levels](level));
  if (logger !== undefined) tests.set('logger', loggerTest(logger));
  else if (exact && namesMessage) tests.set('logger', hasNoLogger);
  if (contains !== undefined) tests.set('contains', containsTest(composed(contains)));
  if (exception !== undefined) tests.set('exception', exceptionTest(exception));
  else if (exact) tests.set('exception', hasNoException);
  if (template !== undefined) tests.set('template', templateTest(plainTemplate(template), exact, cause !== undefined));
  if (cause !== undefined && cause !== WILDCARD)
    tests.set('cause', causeTest(plainTemplate(cause), exact, namesMessage));
  if (files !== undefined) tests.set('files', fileTest(files));
  if (scope !== undefined) tests.set('scope', scopeTest([scope].flat()));
  if (regex !== undefined) tests.set('regex', regexTest(new UserRegex(composed(regex), place)));
  return tests;
}

/** The conditions of one rule, compiled. A baseline has thousands, so they share the tests that they can. */
export class Matcher {
  private readonly tests: Test[];

  constructor(
    private readonly conditions: Conditions,
    private readonly levels: Levels,
    private readonly place: string,
  ) {
    this.tests = [...testsOf(conditions, levels, place).values()];
  }

  get matchesAll(): boolean {
    return this.tests.length === 0;
  }

  matches(subject: Subject): boolean {
    for (const test of this.tests) if (!test(subject)) return false;
    return true;
  }

  /** The conditions that do not hold. */
  misses(subject: Subject): (keyof Conditions)[] {
    const keys = [...testsOf(this.conditions, this.levels, this.place).keys()];
    return keys.filter((_, position) => !this.tests[position]?.(subject));
  }
}
