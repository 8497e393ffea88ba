import type { UserRegex } from './user-regex';

export const REDACTED = '[redacted]';

const SECRET_KEY =
  '(?:pass(?:word|wd|phrase)|pwd|secret|(?<!unexpected |invalid )token|(?:api|access|private|secret|signing|account)[_-]?key|credentials?|signature)';

/** In each pattern, the first group is kept and the rest is the secret. */
const SECRETS: readonly RegExp[] = [
  /(:\\?\/\\?\/[^\s:/@"']{0,200}:)[^\s/"']{1,500}(?=@)/g,
  /(authorization\\?["']?\s{0,3}[:=]>?\s{0,3}\[?\\?["']?(?:(?:bearer|basic|token|digest) )?)(?!(?:bearer|basic|token|digest) )[\w.~+/=-]{8,}/gi,
  /(\bbearer )(?![a-z]{1,15}(?![\w.~+/=-]*[\w=]))[\w.~+/=-]{6,}/gi,
  new RegExp(`(${SECRET_KEY}\\\\"\\s{0,3}:\\s{0,3}\\\\"|${SECRET_KEY}=\\\\")[^"\\\\\\n]+`, 'gi'),
  new RegExp(`(${SECRET_KEY}["']?\\s{0,3}[:=]>?\\s{0,3}")(?:[^"\\\\\\n]|\\\\.){1,4000}`, 'gi'),
  new RegExp(`(${SECRET_KEY}["']?\\s{0,3}[:=]>?\\s{0,3}')[^'\\n]+`, 'gi'),
  new RegExp(`(${SECRET_KEY}(?:=| = |"\\s?:\\s?(?=\\d)))(?!\\\\?["']|>)[^\\s&"']*[^\\s&"',;)}\\\\]`, 'gi'),
  // After a colon, a plain word is more often prose ("token: expired") than a secret, except for a password.
  new RegExp(`(${SECRET_KEY}: ?)(?=[^\\s"']{0,80}[\\d_!@#$%-])[^\\s"'{[]*[^\\s"'{[,;)}\\\\]`, 'gi'),
  /((?:password|passwd): ?)(?!(?:must|is|was|not|no|yes|invalid|incorrect|required|missing|too|expired|cannot|null)\b)[a-z]+/gi,
  /(-----BEGIN [A-Z ]{0,20}PRIVATE KEY-----)(?:[\w+/=\s\\:,]|-(?!----))+/g,
  /()\b(?:(?:AKIA|ASIA)[A-Z\d]{16}\b|gh[pousr]_[A-Za-z\d]{20,}|github_pat_\w{20,}|glpat-[\w-]{16,}|xox[abeprs]-[\w-]{10,}|[sr]k_(?:live|test)_\w{10,}|sk-[\w-]{20,}|AIza[\w-]{30,}|npm_[A-Za-z\d]{30,}|SG\.[\w-]{16,}\.[\w-]{16,}|(?<!-)eyJ[\w-]{6,}\.[\w-]{6,}\.[\w-]*)/g,
];

/** Most text holds no secret, and one search shows that. */
const HINT =
  /:\\?\/\\?\/[^\s/]{0,700}@|authorization|bearer |pass[wp]|pwd|secret|token|key|credential|signature|A[KS]IA|gh[pousr]_|github_pat|glpat|xox|k_live|k_test|sk-|AIza|npm_|SG\.|eyJ/i;

/** Masks secrets in text that is about to be shown or stored. */
export class Redactor {
  constructor(private readonly own: readonly UserRegex[] = []) {}

  redact(text: string): string {
    let masked = text;
    for (const pattern of this.own) masked = pattern.replace(masked, REDACTED);
    if (!HINT.test(masked)) return masked;
    for (const pattern of SECRETS) masked = masked.replace(pattern, `$1${REDACTED}`);
    return masked;
  }
}
