import { memoised } from '../memo';
import { guarded, type UserRegex } from '../rules/user-regex';

export const REDACTED = '[redacted]';

/** How far past a cut a secret is looked for, so that none is cut in two and left unrecognised. */
const OVERLAP = 4000;

const SECRET_KEY =
  '(?:pass(?:word|wd|phrase|code)|(?<![a-z])pass(?==)|_pass|pwd|secret|(?<!unexpected )token|token(?==)|(?:api|access|private|secret|signing|account|encryption|master)[_-]?key(?:_base)?|credentials?|signature|session_?id)';
/** What follows "bearer" in prose. Any other word may be a token. */
const ABOUT_BEARERS =
  '(?:tokens?|auth[a-z]*|headers?|scheme|prefix|realm|error|credentials?|missing|required|expired|invalid|format|strategy)';

/** In each pattern, the first group is kept and the rest is the secret. */
const SECRETS: readonly RegExp[] = [
  /(:\\?\/\\?\/[^\s:/@"']{0,200}:)[^\s/"']{1,500}(?=@)/g,
  /(authorization\\?["']?\s{0,3}[:=]>?\s{0,3}\[?\\?["']?(?:(?:bearer|basic|token|digest) )?)(?!(?:bearer|basic|token|digest) )[\w.~+/=-]{8,}/gi,
  new RegExp(`(\\bbearer {1,3})(?!${ABOUT_BEARERS}(?![\\w.~+/-]*\\w))[\\w.~+/=-]{6,}`, 'gi'),
  new RegExp(`(${SECRET_KEY}\\\\"\\s{0,3}:\\s{0,3}\\\\"|${SECRET_KEY}=\\\\")[^"\\\\\\n]+`, 'gi'),
  new RegExp(`(${SECRET_KEY}["']?\\s{0,3}[:=]>?\\s{0,3}")(?:[^"\\\\\\n]|\\\\.){1,4000}`, 'gi'),
  new RegExp(`(${SECRET_KEY}["']?\\s{0,3}[:=]>?\\s{0,3}')[^'\\n]+`, 'gi'),
  // An ampersand ends the value only where another parameter follows.
  new RegExp(
    `(${SECRET_KEY}(?:=>? ?(?<!= )| =>? |"\\s?:\\s?(?=\\d)))(?!\\\\?["']|>)(?:[^\\s&"']{0,500}&(?![\\w.-]{1,40}=)){0,5}[^\\s&"']*[^\\s&"',;)}\\\\]`,
    'gi',
  ),
  /(\s--(?:password|token|secret|api-key) |<(?:password|secret|token)>)(?!-|is )[^\s"'<]+/gi,
  // After a colon, a plain word is more often prose ("token: expired") than a secret, except for a password.
  new RegExp(`(${SECRET_KEY}: ?)(?=[^\\s"']{0,80}[\\d_!@#$%-])[^\\s"'{[]*[^\\s"'{[,;)}\\\\]`, 'gi'),
  /((?:password|passwd): ?)(?!(?:must|is|was|not|no|yes|invalid|incorrect|required|missing|too|expired|cannot|null)\b)[a-z](?:[^\s"']*[^\s"',;)}\\])?/gi,
  /(-----BEGIN [A-Z ]{0,20}PRIVATE KEY-----)(?:[\w+/=\s\\:,]|-(?!----)){1,20000}/g,
  /()\b(?:(?:AKIA|ASIA)[A-Z\d]{16}\b|gh[pousr]_[A-Za-z\d]{20,}|github_pat_\w{20,}|glpat-[\w-]{16,}|xox[abeprs]-[\w-]{10,}|[sr]k_(?:live|test)_\w{10,}|sk-[\w-]{20,}|AIza[\w-]{30,}|npm_[A-Za-z\d]{30,}|SG\.[\w-]{16,}\.[\w-]{16,}|(?<!-)eyJ[\w-]{6,}\.[\w-]{6,}\.[\w-]*)/g,
];

/** Most text holds no secret, and one search shows that. */
const HINT =
  /:\\?\/\\?\/[^\s/]{0,700}@|authorization|bearer |pass(?:[wpc=]|(?<=_pass))|session_?id|pwd|secret|token|key|credential|signature|A[KS]IA|gh[pousr]_|github_pat|glpat|xox|k_live|k_test|sk-|AIza|npm_|SG\.|eyJ/i;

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
    const masked = this.mask(text);
    return masked.includes('\\u') ? throughEscapes(masked, (plain) => this.mask(plain)) : masked;
  }

  /** For loggers and exception types, of which a log has few. */
  readonly redactName = memoised((name) => this.redact(name));

  /** At most `length` characters of the redacted text. */
  redactStart(text: string, length: number): string {
    return this.redact(text.slice(0, length + OVERLAP)).slice(0, length);
  }

  /** For redacting outside the reading of logs, which has a guard of its own. */
  guard<Result>(work: () => Result): Result {
    return this.own.length > 0 ? guarded(work) : work();
  }

  private mask(text: string): string {
    let masked = text;
    for (const pattern of this.own) masked = pattern.replace(masked, REDACTED);
    if (!HINT.test(masked)) return masked;
    for (const pattern of SECRETS) masked = masked.replace(pattern, `$1${REDACTED}`);
    return masked;
  }
}
