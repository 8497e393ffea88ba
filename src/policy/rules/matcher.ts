import picomatch from 'picomatch';
import { RANK, rankOf } from '../../records/level';
import { REDACTED } from '../kinds/redact';
import { fitsPieces, generalised, normalSpacing, templateMatcher, WILDCARD } from '../kinds/template';
import type { Subject } from '../subject';
import type { Conditions } from './rule';
import { UserRegex } from './user-regex';

type Test = (subject: Subject) => boolean;

/** `*` stands for any text. */
function starMatcher(pattern: string): (text: string | undefined) => boolean {
  const pieces = pattern.split('*');
  return (text) => text !== undefined && fitsPieces(pieces, text, 0);
}

function fileTest(globs: readonly string[]): Test {
  const compile = (patterns: string[]) => {
    const tests = patterns.map((pattern) => picomatch(pattern, { dot: true, basename: !pattern.includes('/') }));
    return (name: string) => patterns.includes(name) || tests.some((test) => test(name));
  };
  const wanted = globs.filter((glob) => !glob.startsWith('!'));
  const included = wanted.length > 0 ? compile(wanted) : () => true;
  const excluded = compile(globs.filter((glob) => glob.startsWith('!')).map((glob) => glob.slice(1)));
  return ({ record }) => {
    const names = [record.origin.source.name, record.origin.source.family];
    return names.some(included) && !names.some(excluded);
  };
}

function exceptionTest(pattern: string): Test {
  const fits = starMatcher(pattern);
  return ({ record: { exception } }) => fits(exception) || fits(exception?.replace(/^.*[.\\:]/, ''));
}

/** A message may have other spacing and quoting than the text it stands in, so only a template's words are sure to be there. */
function wordsOf(template: string): string[] {
  return template
    .replaceAll(WILDCARD, ' ')
    .replaceAll(REDACTED, ' ')
    .split(/[^\w.:-]+/)
    .filter(Boolean);
}

function templateTest(written: string, exact: boolean): Test {
  const template = normalSpacing(written);
  const fits = templateMatcher(template);
  if (exact) {
    const general = generalised(template);
    return (subject) => subject.template === template || (subject.template === general && fits(subject.record.message));
  }
  const words = wordsOf(template);
  return (subject) => {
    const { message } = subject.record;
    if (message !== '' && !words.every((word) => message.includes(word))) return false;
    return fits(message) || subject.template === template || fits(subject.template);
  };
}

/** `^` and `$` also mean the ends of the message, which is what most people who write them have in mind. */
function regexTest(pattern: UserRegex): Test {
  const hasAnchors = /[$^]/.test(pattern.text);
  return ({ searchText, record }) =>
    pattern.exec(searchText) !== null || (hasAnchors && pattern.exec(record.message) !== null);
}

/** The longest run that no escape or colour code is likely to break. */
function longestWord(text: string): string | undefined {
  return text.match(/\w{2,}/g)?.sort((a, b) => b.length - a.length)[0];
}

/** Words of which the log holds one, ASCII case ignored, wherever a record meets the conditions. Undefined if none is sure. */
export function wordsWanted({ contains, template, regex }: Conditions): string[] | undefined {
  const word = longestWord([contains, ...wordsOf(template ?? '')].join(' '));
  if (word !== undefined) return [word];
  const words = regex === undefined ? undefined : new UserRegex(regex, '').triggers?.map(longestWord);
  return words?.every((own) => own !== undefined) ? words : undefined;
}

/** The conditions of one rule, compiled. */
export class Matcher {
  /** By condition, cheapest first. */
  private readonly tests: [keyof Conditions, Test][] = [];
  /** Texts that the search text of every matching record holds if ASCII case is ignored. */
  readonly literals: string[] = [];

  constructor(conditions: Conditions, levels: 'and-below' | 'exactly', place: string) {
    const { level, contains, regex, template, exact = false, files, logger, exception, scope } = conditions;
    const add = (key: keyof Conditions, test: Test) => this.tests.push([key, test]);
    const { literals } = this;
    if (level !== undefined) {
      add('level', ({ record }) =>
        levels === 'exactly' ? record.level === level : rankOf(record.level) <= RANK[level],
      );
    }
    if (contains !== undefined) {
      add('contains', ({ searchText }) => searchText.includes(contains));
      literals.push(contains);
    }
    if (logger !== undefined) {
      const fits = starMatcher(logger);
      add('logger', ({ record }) => fits(record.logger));
    } else if (exact) add('logger', ({ record }) => record.logger === undefined);
    if (exception !== undefined) add('exception', exceptionTest(exception));
    else if (exact) add('exception', ({ record }) => record.exception === undefined);
    if (template !== undefined) add('template', templateTest(template, exact));
    if (files !== undefined) add('files', fileTest(files));
    if (scope !== undefined) {
      const fits = starMatcher(scope);
      add('scope', ({ record }) => record.origin.scopes.some(({ name }) => fits(name)));
    }
    if (regex !== undefined) {
      const pattern = new UserRegex(regex, place);
      add('regex', regexTest(pattern));
      literals.push(...pattern.caselessLiterals);
    }
    if (template !== undefined) literals.push(...wordsOf(template));
  }

  get matchesAll(): boolean {
    return this.tests.length === 0;
  }

  matches(subject: Subject): boolean {
    for (const [, test] of this.tests) if (!test(subject)) return false;
    return true;
  }

  /** The conditions that do not hold. */
  misses(subject: Subject): (keyof Conditions)[] {
    return this.tests.filter(([, test]) => !test(subject)).map(([key]) => key);
  }
}
