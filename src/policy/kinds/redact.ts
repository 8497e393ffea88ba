import { guarded, type UserRegex } from '../rules/user-regex';
import { maskFirstForms, maskSecrets, REDACTED } from './secrets';

export { REDACTED };

/** How far past a cut a secret is looked for, so that none is cut in two and left unrecognised. */
const OVERLAP = 4000;

/**
 * JSON writers may escape any character, as Gson does "=", which hides a secret from the patterns. This masks the text
 * as it reads without `\uXXXX`, and leaves the rest as it was written, since rules are made from it.
 */
function throughEscapes(text: string, mask: (plain: string) => string): string {
  const saved = '\\uXXXX'.length - 1;
  const decodedAt: number[] = [];
  const plain = text.replace(
    /\\(?:\\|u(?!00[01]|0022|005[cC])([\da-fA-F]{4}))/g,
    (sequence, code: string | undefined, at: number) => {
      if (code === undefined) return sequence;
      decodedAt.push(at - decodedAt.length * saved);
      return String.fromCharCode(Number.parseInt(code, 16));
    },
  );
  const masked = mask(plain);
  if (masked === plain) return text;
  let passed = 0;
  const inText = (at: number) => {
    while ((decodedAt[passed] ?? at) < at) passed++;
    return at + passed * saved;
  };
  let end = 0;
  const kept = masked.split(REDACTED).map((piece) => {
    const start = plain.indexOf(piece, end);
    if (start < 0) return piece;
    end = start + piece.length;
    return text.slice(inText(start), inText(end));
  });
  return kept.join(REDACTED);
}

/** Masks secrets in text that is about to be shown or stored. */
export class Redactor {
  constructor(private readonly own: readonly UserRegex[] = []) {}

  redact(text: string): string {
    return this.mask(text, maskSecrets);
  }

  /** As release 0.1.0 masked it, for matching the rules that it wrote. Not for showing. */
  redactAsBefore(text: string): string {
    return this.mask(text, maskFirstForms);
  }

  /** Whether the user's own patterns may mask something, and so any digit may matter. */
  get hasPatterns(): boolean {
    return this.own.length > 0;
  }

  /** At most `length` characters of the redacted text. */
  redactStart(text: string, length: number): string {
    return this.redact(text.slice(0, length + OVERLAP)).slice(0, length);
  }

  /** For redacting outside the reading of logs, which has a guard of its own. */
  guard<Result>(work: () => Result): Result {
    return this.own.length > 0 ? guarded(work) : work();
  }

  private mask(text: string, builtIn: (text: string) => string): string {
    const all = (plain: string) => builtIn(this.own.reduce((rest, pattern) => pattern.replace(rest, REDACTED), plain));
    const masked = all(text);
    return masked.includes('\\u') ? throughEscapes(masked, all) : masked;
  }
}
