// The forms that secrets take. In each pattern, the first group is kept and the rest is the secret.

export const REDACTED = '[redacted]';

const SECRET_KEY =
  '(?:pass(?:word|wd|phrase|code)|(?<![a-z])pass(?==)|_pass|pwd|secret|(?<!unexpected )token|token(?==)|(?:api|access|private|secret|signing|account|encryption|master)[_-]?key(?:_base)?|credentials?|signature|session_?id)';
/** What follows "bearer" in prose. Any other word may be a token. */
const ABOUT_BEARERS =
  '(?:tokens?|auth[a-z]*|headers?|scheme|prefix|realm|error|credentials?|missing|required|expired|invalid|format|strategy)';

/** The forms of release 0.1.0. The templates in its baselines were made with exactly these, so add to `FORMS` instead. */
const firstForms = (): RegExp[] => [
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

const FIRST_HINT =
  /:\\?\/\\?\/[^\s/]{0,700}@|authorization|bearer |pass(?:[wpc=]|(?<=_pass))|session_?id|pwd|secret|token|key|credential|signature|A[KS]IA|gh[pousr]_|github_pat|glpat|xox|k_live|k_test|sk-|AIza|npm_|SG\.|eyJ/i;

const SECRET_WORD =
  '(?:passw(?:or)?d|pass_?phrase|passcode|secret|token|credential|api key|(?:api|app|hmac|functions|access|private|signing|encryption|master|auth|license|subscription|client|session|shared)[_-]?key|cookie|authorization)';
/** These are secret only as a whole key or as its last part. */
const SHORT_WORD =
  '(?:(?<!by|com|sur|over|under|tres|low|high|band|multi|render|first|second|ssh|ask)pass|pwd?|(?<![a-z])(?:psk|pin|otp|totp|cvv|cvc|auth|jwt|sid|sessid|phpsessid|csrf|xsrf))';
/** What a key may go on with and so be about a secret, not hold one: `token_type`, `TokenExpiredError`. */
const ABOUT_SECRET =
  '[\\w.-]{0,40}(?:count|type|kind|len|length|size|limit|used|expir[a-z_]*|ttl|ur[il]|endpoint|file|path|name|policy|error|err|exception|status|reason|required|valid|enabled|_at|i[sz]er|service|controller|provider|filter|handler|manager|store)(?![\\w-])';
const KEY = `(?:(?<!unexpected |max_|total_)${SECRET_WORD}(?!${ABOUT_SECRET})[\\w-]{0,40}|${SHORT_WORD})`;
const QUOTE = `(?:\\\\{0,7}["']|\`)`;
/** From a key to its value in a dump: `']: [b`, `">> => <<`, `: Some(`, `"]=> string(6) `. */
const TO_VALUE = `(?:(?:\\]|\\.[\\w.-]{1,40})?${QUOTE})?(?:\\]|>>|%5D)?\\s{0,3}(?:=>|->|:=?|=| like )\\s{0,12}(?:\\[|\\(|<<|\\w{1,20}\\((?:\\d+\\) )?){0,2}\\s{0,12}[bun@]?`;
const UNMASKED = '(?!\\[redacted\\])';
/** A value up to the quote that opened it, which ends the first group. */
const QUOTED = `${UNMASKED}(?:(?<=\\\\["'])[^"'\\\\\\n]+|(?<=\`)[^\`\\n]+(?=\`)|(?<=(?<!\\\\)")(?:[^"\\\\\\n]|\\\\.){1,4000}|(?<=(?<!\\\\)')(?:[^'\\\\\\n]|\\\\.){1,4000})`;
const BARE = `${UNMASKED}(?!(?:null|nil|none|true|false|undefined)\\b)(?![\\w:]{1,20}\\(|[bun@]["']|[[({<>=])[^\\s&"'\\\\]*[^\\s&"',;)}\\]\\\\]`;
/** What follows a colon in prose. */
const PROSE =
  '(?!(?:must|is|was|not|no|yes|invalid|incorrect|required|missing|too|expired|cannot|could|failed|unknown|empty|error|unable|time(?:d|out)|[a-z]{4,}ed|the|an?)\\b)';
/** A key, and a sign that its value follows. The word alone is common, and the patterns are slow to compile. */
const KEY_HINT =
  /(?:(?:pass|secret|token|credential|key|cookie|authorization)[\w-]{0,48}|auth|pwd?|psk|pin|otp|cv[vc]|jwt|sid|[cx]srf)(?:[\\"'`\]>%&,]|\.[\w.-]{1,40}[\\"'`]|\s{0,20}(?:[:=]|->| like )| [bu]?[\\"'`]| [^<>]{0,200}>)/i;

const COOKIE = `[\\w.%-]{1,100}=(?:"[^\\s";,:}\\]]+"|(?:\\[redacted\\]|[^\\s;"'\\\\\\]])*)`;
/** A word with a digit in it, which prose does not have. */
const TOKEN = '(?=[\\w+/=.~-]{0,80}\\d)(?=\\d{0,80}[a-z])[\\w+/=.~-]*[\\w=]';
/** Each text in a list or an object that is not a key. */
const MEMBER = /(\\?["'])((?:(?!\1)[^\n])+)\1(\s?(?::|=>))?/g;

/** Each form comes with what every text in that form holds, so that most are never compiled. */
type Forms = readonly (readonly [hint: RegExp, ...patterns: string[]])[];

/** Values of several parts. These come first, as the other forms would mask one part and so hide the rest. */
const COMPOUND_FORMS: Forms = [
  [
    /cookie|authorization|curl|pwd=|password/i,
    `(cookie${QUOTE}?\\s{0,3}[:=]>?\\s{0,3}\\[?${QUOTE}?)${COOKIE}(?:; ?${COOKIE})*`,
    `(authorization: {0,3}digest )(?:\\w{1,20}=(?:\\\\?"[^"\\n]*"|[\\w-]+)(?:, ?)?)+`,
    `(<cookie |\\bcurl\\b[^\\n]{0,300}? -b ["']?)${COOKIE}(?:; ?${COOKIE})*`,
    `(authorization: {0,3}(?:aws|shared ?key(?:lite)?|hmac) )[\\w-]{1,100}:[\\w+/=]+`,
    '((?:pwd|password)=\\{)[^}"\'\\n]{1,200}(?=\\})',
    `(\\bpassword(?: for \\S{1,200})? ?= ?n?')(?:[^'\\n]|'')+(?=')`,
  ],
  // In a wrapper, such as `Some("…")`
  [/[:=] ?[\w.:]{1,30}\(\\?["']/, `(${KEY}${QUOTE}? ?[:=] ?[\\w.:]{1,30}\\(${QUOTE})${QUOTED}`],
  [
    /:\/\/\S{1,700}@/,
    `(://)[^\\s:/@"']{1,500}(?=:(?:x-oauth-basic|x|api_token)?@)`,
    `(://[^\\s:/@"']{1,200}@[\\w.-]{1,200}:)[^\\s/@"']{1,200}(?=@[\\w-])`,
  ],
];

const FORMS: Forms = [
  [
    /authorization/i,
    `(\\bauthorization: {0,3})${PROSE}(?!(?:basic|bearer|token|digest)\\b)[\\w.~+/=-]+(?=$|["',])`,
    `(authorization: {0,3}(?:api-?key|key|negotiate|ntlm|oauth|bot|ssws|basic|bearer|token|\\[redacted\\](?= [\\w+/=.-]*\\d)) )${PROSE}[\\w.~+/=:-]+`,
  ],
  // Keys with their values: in any language's dump, in a pair, in XML, and in a name beside a value
  [
    KEY_HINT,
    `(${KEY}${TO_VALUE}${QUOTE})${QUOTED}`,
    `((?:[[({,] ?b?${QUOTE}[\\w.-]{0,40}${KEY}${QUOTE}, ?|\\{\\w{0,40}${KEY}, ?(?:<<)?|(?<![\\w:]):[\\w-]{0,40}${KEY} )[bu]?${QUOTE})(?<![a-z]${QUOTE}, ?${QUOTE}[\\w.-]{1,80}${QUOTE}, ?${QUOTE})${QUOTED}`,
    `((?:name|key)${QUOTE}?\\s?[:=]\\s?${QUOTE}[\\w.-]{0,40}${KEY}${QUOTE},?\\s{0,3}${QUOTE}?value${QUOTE}?\\s?[:=]\\s?${QUOTE})${QUOTED}`,
    `(${KEY}(?:(?:\\]|%5D)?(?:=|%3D)|\\] => | -> (?=[^\\s,]+[,)])|${QUOTE}\\s?:\\s?(?=\\d)))${BARE}`,
    `(\\b(?:x-[\\w-]{0,40}${KEY}|[a-z]{1,30}[_-]${SECRET_WORD}|${SECRET_WORD}[_-](?:confirmation|hash|digest|key|value)|(?:api|access|private)[_-]?key|secret(?=: ?\\S+(?:$|,))|(?:db|user|admin|root|smtp)?(?:pass|pwd?)(?=: ?[a-z]\\S*(?:$|,| \\w+:)|: ?[a-z]+\\d)): ?)${PROSE}${BARE}`,
    `((?:(?:[a-z_]${SECRET_WORD}|${SECRET_WORD}(?=\\w))(?!${ABOUT_SECRET})\\w{0,40} {0,20}: ?|${SECRET_WORD}(?::| {1,20}: )))${PROSE}(?=[^\\s,}\\]]{1,500}(?:$|[,}\\]]| \\w{1,40}:))(?!:)${BARE}`,
    `([a-z]_key${QUOTE}?\\s?[:=]>?\\s?${QUOTE}?)(?=[\\w+/=-]{12})${TOKEN}`,
    `(&quot;[\\w-]{0,40}${KEY}&quot;: ?&quot;)[^&\\n]+`,
    `(${KEY}%22%3A(?:%20|\\+)?%22)(?:(?!%22)[^\\s&"'])+`,
    `(<(?:\\w{1,20}:)?\\w{0,40}${KEY}(?: [^<>]{0,200})?>(?:<!\\[CDATA\\[)?)[^<\\n]{1,4000}?(?=(?:\\]\\]>)?</)`,
    `(<\\w{1,20} (?:name|key)=${QUOTE}[\\w.-]{0,40}${KEY}${QUOTE}>)[^<\\n]{1,4000}(?=</)`,
    // PHP's `serialize`, and a form in several parts
    `(${KEY}${QUOTE};s:\\d{1,4}:${QUOTE})${QUOTED}`,
    `(name=${QUOTE}[\\w.-]{0,40}${KEY}${QUOTE}(?:\\r?\\n\\r?\\n|(?:\\\\r\\\\n){2}))[^\\\\\\r\\n]+`,
  ],
  // The value that a validator refused, after or before the name of its field
  [
    /rejected value|input_value=|invalidValue=|"(?:input|value)":|value: '/,
    `(${KEY}': rejected value \\[)${UNMASKED}[^\\n]{1,500}?(?=\\](?:;|$))`,
    `(input_value=(?=\\\\?["'])(?<=${KEY}(?:\\s|\\\\n)(?:(?!input_value=).){0,300}input_value=)${QUOTE})${QUOTED}`,
    `(propertyPath=[\\w.]{0,40}${KEY},[^{}\\n]{0,200}?invalidValue=)${BARE}`,
    `(${KEY}"\\],[^{}]{0,300}?"input": ?")${QUOTED}`,
    `(\\bvalue"?: ?["'])${QUOTED}(?=["'],[^{}]{0,300}?\\b(?:path|param)"?: ?["'][\\w.]{0,40}${KEY}["'])`,
  ],
  // Redis's AUTH, as its clients report a failed command
  [/["']auth["'],/i, `(name"?: ?["']auth["'],\\s{0,9}"?args"?: ?\\[\\s?)(?=\\\\?["'])[^\\]\\n]*[^\\]\\s]`],
  [/bearer["']/i, `(\\bbearer${QUOTE} ?: ?${QUOTE})${QUOTED}`],
  // Environment variables
  [/[A-Z]_KEY=/, `(\\w(?<!cache|primary|foreign|partition|public)_key=)${BARE}`],
  // Prose
  [
    new RegExp(`(?:key|token|secret|password)(?: (?:is|was|provided|given))?:? (?:${QUOTE}|\\[|${TOKEN})`, 'i'),
    `(\\b(?:(?:api|access|secret|license)[ -]key|(?<!unexpected )token|secret|password)(?: (?:is|was|provided|given):? |: | (?=[\\w+/=.~-]{10})))${TOKEN}`,
    `(\\b(?:(?:api|access|secret|license)[ -]key(?: provided)?:?|(?:with|using|wrong|invalid|incorrect) password) ${QUOTE})${QUOTED}`,
    `(\\bpassword ['"[])${UNMASKED}[^\\s'"\\]]+(?=['"\\]] (?:is|was|does|did|for) )`,
  ],
  // Credentials in a URL or DSN
  [
    /@/,
    `(:\\\\?/\\\\?/)(?!git@)[^\\s:/@"'?#]{1,500}(?=(?::\\[redacted\\])?@)(?:(?=@)|(?<=[\\w-]{20}))`,
    `(://[^\\s:/@"']{0,200}:)(?!\\d*/)[^\\s@"']{1,200}(?=@[\\w-])`,
    `((?<![\\w/:.@-])(?!mailto:|from:|to:|sips?:|user:\\S+\\.\\w+(?![\\w:/]))[\\w.-]{1,60}:)(?!//)[^\\s"']{1,200}(?=@(?:tcp|unix|cloudsql)?\\(|@/\\w|@[a-z][\\w.-]{0,100}(?::\\d{2,5}\\b|/\\w))`,
    `((?:jdbc:oracle:\\w{1,8}:|sqlplus )\\w{1,60}/)[^\\s@]{1,200}(?=@)`,
    `((?<!\\S)\\w{1,60}/)[^\\s@/]{1,200}(?=@//\\w)`,
  ],
  [/%3A%2F%2F/i, `(%3A%2F%2F[\\w.-]{0,200}%3A)(?:(?!%2F)[^\\s&"']){1,500}(?=%40)`],
  // Signed URLs and webhooks
  [
    /[?&]\w/,
    `([?&](?:amp;)?(?:key|sig|hmac|sas|ticket|session|appid|client_assertion|code(?=[_a-z]*=[^\\s&]{10})(?:_verifier)?)=)${BARE}`,
  ],
  [/signature-/i, '(signature-\\d{1,3}["\']?: ?["\']?)[\\w+/=-]{8,}'],
  [
    /\/(?:reset|password|confirm|verif|activat|invit|magic|token)/i,
    `(/(?:reset|password|confirm|verif|activat|invit|magic|token)[a-z_-]{0,20}/(?:\\w{1,19}/){0,2})(?![\\da-f]{8}-[\\da-f]{4}-)(?=[a-z_-]*\\d)[\\w-]{20,}`,
  ],
  [
    /hook|telegram/i,
    `(hooks\\.(?:slack|zapier)\\.com/\\w{1,20}/|discord(?:app)?\\.com/api/webhooks/|\\.office(?:365)?\\.com/webhook\\w{0,4}/|api\\.telegram\\.org/bot(?=\\d))[\\w/@:%-]+`,
    `(/(?:web)?hooks?/(?:[\\w-]{1,19}/){0,3})(?=[a-z_-]*\\d|[a-z]{20})[\\w-]{20,}`,
    `(webhook[_-]?ur[il]${QUOTE}?\\s?[:=]>?\\s?${QUOTE}?https?://[^\\s/"']{1,200}/)${UNMASKED}[^\\s"',\\\\]+`,
  ],
  // SQL
  [
    /identified|passw|insert into|\[parameters: |\)=\(| in ?\('|crypt\('/i,
    `((?:identified (?:with \\w{1,40} )?(?:by|as) |\\b(?:with|encrypted|login|(?:user|role) \\S{1,80}) password |\\b(?:password ?|crypt)\\()${QUOTE})${QUOTED}`,
    `(${KEY}${QUOTE}? in ?\\((?='))(?:'[^'\\n]*'|, ?)+`,
    `(\\[parameters: (?<=${SECRET_WORD}.{0,1000}\\](?:\\s|\\\\n)\\[parameters: )\\[?\\()${UNMASKED}[^\\n]{1,4000}?(?=\\)\\])`,
    `(identified by )(?!password )${BARE}`,
    `(insert into [^()\\n]{1,200}\\([^()\\n]{0,1000}(?:${SECRET_WORD}|${SHORT_WORD}\\b)[^()\\n]{0,1000}\\) ?values ?\\()(?=[^)\\n]*')(?:'[^'\\n]*'|[^')\\n])+`,
    `(\\bkey \\([\\w, "]{0,200}${KEY}[\\w, "]{0,200}\\)=\\()[^)\\n]+`,
  ],
  // Command lines
  [
    /[\s"']-[\w-]/,
    `((?:\\s--?[\\w-]{0,40}${KEY} +|["']--?[\\w-]{0,40}${KEY}${QUOTE}, ?)${QUOTE})(?!-)${QUOTED}`,
    `(\\s--?[\\w-]{0,40}${KEY} +)(?<!stdin +)(?!-|or |and |option|flag|argument)${PROSE}${BARE}`,
    `((?:\\b(?:mysql\\w{0,8}|mariadb[\\w-]{0,8})\\b[^\\n]{0,300}?[ "']-p(?![ "'])|\\bldap[a-z]{3,8}\\b[^\\n]{0,300}? -w |\\b(?:sshpass|(?:docker|podman|az|helm registry)(?: |["'], ?["'])login|mongo\\w{0,8})\\b[^\\n]{0,300}?(?: -p ?|["']-p["'], ?)|\\bredis-cli\\b[^\\n]{0,300}? -a |\\b(?:sqlcmd|bcp|zip|unzip)\\b[^\\n]{0,300}? -P ?|[ "'](?:-u|--user|--proxy-user)(?:[ =]|["'], ?)?["']?[a-z][\\w.@-]{0,80}:| -U [\\w.\\\\/-]{1,80}%|\\b7za?\\b[^\\n]{0,300}? -p(?! )|\\bopenssl\\b[^\\n]{0,300}? -k | -pass(?:in|out)? pass:)["']?)[^\\s"']+`,
  ],
  [/config\w{0,3} set /, `(\\bconfig(?:ure)? set \\S{0,200}?${KEY} +)${PROSE}${BARE}`],
  // A line of a PEM key, which the lines shown before a record may have without its heading
  [/^[\w+/]{64,70}$/m, '()^(?![\\da-f]+$)(?=.*\\d)(?:[a-z\\d+/]{64}|[a-z\\d+/]{70})$'],
  // Password hashes
  [/\$(?:2[aby]|argon2\w{1,2}|[56y])\$/, '(\\$(?:2[aby]|argon2\\w{1,2}|[56y])\\$)[\\w$./+=,]{30,}'],
  // Tokens that show their issuer
  [
    /whsec_|hf_|pypi-|do[opr]_v1|shp[a-z]{2}_|ya29\.|xapp-|hv[sb]\./,
    `()\\b(?:whsec_|hf_(?=[a-z]{30})|pypi-(?=AgE)|do[opr]_v1_|shp[a-z]{2}_|ya29\\.|xapp-|hv[sb]\\.)[\\w-]{20,}`,
  ],
];

let first: RegExp[] | undefined;
let container: RegExp | undefined;
const compiled = new Map<Forms[number], RegExp[]>();

function masked(text: string, patterns: readonly RegExp[]): string {
  return patterns.reduce((rest, pattern) => rest.replace(pattern, `$1${REDACTED}`), text);
}

function maskForms(text: string, forms: Forms): string {
  return forms.reduce((rest, form) => {
    if (!form[0].test(rest)) return rest;
    const patterns = compiled.get(form) ?? form.slice(1).map((pattern) => new RegExp(pattern, 'gim'));
    compiled.set(form, patterns);
    return masked(rest, patterns);
  }, text);
}

/** Masks the values in a list or an object that stands under a secret key. */
function maskContainers(text: string): string {
  if (!KEY_HINT.test(text)) return text;
  container ??= new RegExp(
    `((?<!unexpected )${SECRET_WORD}s?${QUOTE}?\\s?(?:=>|[:=])\\s?(?!\\[redacted\\])[[{])((?:\\[redacted\\]|[^[\\]{}\\n]){1,2000})(?=[\\]}])`,
    'gi',
  );
  return text.replace(container, (_, start: string, members: string) =>
    /["']/.test(members)
      ? start + members.replace(MEMBER, (member, quote, __, colon) => (colon ? member : quote + REDACTED + quote))
      : start + REDACTED,
  );
}

export function maskFirstForms(text: string): string {
  if (!FIRST_HINT.test(text)) return text;
  first ??= firstForms();
  return masked(text, first);
}

export function maskSecrets(text: string): string {
  return maskForms(maskFirstForms(maskForms(maskContainers(text), COMPOUND_FORMS)), FORMS);
}
