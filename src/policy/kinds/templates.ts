import { memoised, memoisedByShape } from '../../records/memo';
import { NO_CAUSE } from '../rules/rule';
import { looksRandom, WILDCARD } from './basic-values';
import { codesIn, hasPlaceForCode, withCodesHidden, withCodesShown } from './codes';
import type { Redactor } from './redact';
import { REDACTED } from './secrets';
import { formerTemplateOf, isOnlyValues, templateOf } from './template';

const LONGEST_NAME = 300;
const UUID = /[\da-f]{8}(?:-[\da-f]{4}){3}-[\da-f]{12}/gi;
/** The one word that is kept and starts with a digit. */
const TWO_FACTORS = /\dfa\b/i;
const VARYING = /(?<![A-Za-z\d])(?:[a-f]*\d[\da-f]*)(?![A-Za-z\d])|\d{3,}/g;

/** Where a checkout's path stands whole, with either slash and however often that was escaped. */
function pathPattern(paths: readonly string[]): RegExp | undefined {
  // A path of one folder, such as /app, is the same on every machine, and is as likely to be a URL's.
  const deep = paths.map((path) => path.split(/[\\/]/)).filter((parts) => parts.length > 2);
  const sources = deep.map((parts) => parts.map((part) => part.replace(/[^\w]/g, '\\$&')).join('[\\\\/]{1,2}'));
  sources.sort((a, b) => b.length - a.length);
  const flags = paths.some((path) => path.includes('\\')) ? 'gi' : 'g';
  return sources.length > 0 ? new RegExp(`(?:${sources.join('|')})(?![\\w-]|\\.\\w)`, flags) : undefined;
}

/** Makes the templates and name patterns of one check from raw text. They hold no secret, and are the same in any checkout. */
export class Templates {
  private readonly checkout: RegExp | undefined;

  constructor(
    readonly redactor: Redactor,
    checkout: readonly string[],
  ) {
    this.checkout = pathPattern(checkout);
  }

  private readonly remembered = memoisedByShape(
    (text) => this.made(text),
    (text, template) =>
      !/\d/.test(template) && !TWO_FACTORS.test(text) && !hasPlaceForCode(text) && !hasPlaceForCode(this.masked(text)),
    (text) => (withCodesShown(text) === text ? this.rememberedWithCodes(withCodesHidden(text)) : this.made(text)),
  );

  /** Hidden digits are part of a shape. */
  private readonly rememberedWithCodes = memoisedByShape(
    (hidden) => this.made(withCodesShown(hidden)),
    (hidden, template) => {
      const text = withCodesShown(hidden);
      const digitsOf = (some: string) => some.replace(/\D/g, '');
      return (
        digitsOf(template) === digitsOf(codesIn(text).join('')) && !TWO_FACTORS.test(text) && this.masked(text) === text
      );
    },
  );

  private made(text: string): string {
    return templateOf(this.redactor.redact(text));
  }

  private masked(text: string): string {
    return this.redactor.redact(text).replaceAll(REDACTED, WILDCARD);
  }

  of(raw: string): string {
    const text = this.portable(raw);
    return this.redactor.hasPatterns ? this.made(text) : this.remembered(text);
  }

  /** Undefined for a cause that is only an id or the like. */
  ofCause(raw: string): string | undefined {
    const template = this.of(raw);
    const isCode = /^-?\d{1,5}$/.test(template);
    return template === '' || template === NO_CAUSE || (!isCode && this.isOnlyValues(template)) ? undefined : template;
  }

  private readonly isOnlyValues = memoised(isOnlyValues);

  private readonly rememberedFormer = memoisedByShape(
    (text) => formerTemplateOf(this.redactor.redactAsBefore(text)),
    (text, template) => !/\d/.test(template) && !TWO_FACTORS.test(text),
  );

  /** As release 0.1.0 made it. It may hold a secret of a form that was not known then. */
  formerOf(raw: string): string {
    return this.redactor.hasPatterns ? formerTemplateOf(this.redactor.redactAsBefore(raw)) : this.rememberedFormer(raw);
  }

  /** A name as a rule may hold it: with a star for what is secret, blank or too long. */
  readonly ofName = memoised((name) => {
    const shown = this.redactor.redact(name);
    const pattern = shown === name ? name : shown.replaceAll(REDACTED, '*');
    return pattern.length > LONGEST_NAME || pattern.trim() === '' ? `${pattern.slice(0, LONGEST_NAME)}*` : pattern;
  });

  /** With a star too for each part that varies, as when a layout puts a worker's number or a request's id there. */
  readonly ofLogger = memoised((name) =>
    this.ofName(this.portable(name, '*'))
      .replace(UUID, '*-*-*-*-*')
      .replace(/[\w+-]{12,}/g, (token) => (looksRandom(token) ? '*' : token))
      .replace(VARYING, '*'),
  );

  private portable(text: string, mask = WILDCARD): string {
    if (!this.checkout || !(text.includes('/') || text.includes('\\'))) return text;
    return text.replace(this.checkout, mask);
  }
}
