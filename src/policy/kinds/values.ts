import { memoised } from '../../records/memo';

// Values that show only once the basic ones are `<*>`. Each row rewrites a template, towards a form that basic values have.

const VALUE = '<\\*>';
const LABEL = `(?:[A-Za-z\\d-]|${VALUE})`;
const DOTTED_NAME = `(?<![\\w.$>*-])(?:${LABEL}{1,63}\\.){1,10}[a-z]{2,11}(?![\\w(<$-]|\\.[\\w<])`;

/** Nothing but a host's name ends in one of these. */
const SURE_DOMAIN =
  /\.(?:com|org|net|edu|gov|mil|arpa|internal|local|localdomain|localhost|lan|svc|(?:com?|net|org|edu|gov|ac|ne|or)\.[a-z]{2})$/;
/** With three labels, nothing else is likely to. No file type or English word is among them. */
const LIKELY_DOMAIN =
  /\.(?:io|biz|cloud|corp|xyz|asia|mobi|a[eiru]|b[gr]|c[ahnoz]|d[ek]|e[esu]|f[ir]|gr|h[kru]|i[elr]|jp|kr|lt|lv|m[xy]|n[lz]|p[ht]|r[ou]|s[egk]|t[hrvw]|u[aks]|vn|za)$/;
/** These also end the names of properties and files, so only the words around them can tell. */
const POSSIBLE_DOMAIN = /\.(?:app|dev|info|test|example|invalid|home|site|tech|online|at|be|id|in|it|me|no|to)$/;
/** Packages, settings files and Kubernetes' API groups. */
const NO_HOST =
  /^(?:com|org|net|io|javax?|jdk|sun|android|akka|scala)\.|^(?:env|settings|config|threading)\.\w+$|\.k8s\.io$|^[a-z]+s\.[\w.-]+\.io$/;
const BEFORE_HOST =
  /(?:host(?:name)?|server|domain|lookup|resolve|ENOTFOUND|EAI_AGAIN|connect(?:ing|ion|ed)? (?:to|from))[:=]? ?["'[]?$/i;

function hostOrName(name: string, at: number, text: string): string {
  if (NO_HOST.test(name)) return name;
  const likely = LIKELY_DOMAIN.test(name);
  const placed = () =>
    text.startsWith(':<*>', at + name.length) || BEFORE_HOST.test(text.slice(Math.max(0, at - 20), at));
  const labels = name.split('.').length;
  const isHost =
    SURE_DOMAIN.test(name) ||
    (likely && labels > 2) ||
    ((likely || POSSIBLE_DOMAIN.test(name)) && (placed() || (labels > 3 && name.startsWith('<*>'))));
  return isHost ? '<*>' : name;
}

type Row = readonly [pattern: string, replacement: string | typeof hostOrName];

const ROWS: readonly Row[] = [
  // Signed numbers, bounds such as "<1 sec", and hexadecimal that happens to have no digit
  [`(?<=_)[-+](?=${VALUE})`, ''],
  [`(?<=^|[ (=])[<>~]${VALUE} ?(?:[mµn]?s|sec(?:ond)?s?|min(?:ute)?s?)\\b`, '<*>'],
  [
    `\\b(?:f{6,}|F{6,})\\b|(?<=${VALUE}(?::[A-F]{2}){0,8}:)[A-F]{2}\\b|\\b[A-F]{2}(?=(?::[A-F]{2}){0,8}:${VALUE}:)`,
    '<*>',
  ],
  // URLs' hosts and queries, and host names
  [`(?<=[a-z>]:\\\\?/\\\\?/)[^\\s/\\\\?#"'(),;]*[^\\s/\\\\?#"'(),;.:\\]]`, '<*>'],
  [`(?<=/[^\\s?"']{0,300}\\?)(?:[\\w%.[\\]-]|${VALUE}){1,100}=(?:[^\\s"']*[^\\s"'),.:;])?`, '<*>'],
  [DOTTED_NAME, hostOrName],
  [`\\blocalhost\\b|(?<=\\b(?:r?host|hostname)=["']?)${LABEL}(?:${LABEL}|\\.(?=\\w))*`, '<*>'],
  // What is left of `[::1]:80`
  [`\\[(?=${VALUE}(?:$|[\\s:,)"'])(?![^[]*\\]))`, ''],
  // An address whose name could not be looked up
  [`(?<=${VALUE} \\()(?=\\))`, '<*>'],
  // The name of a time zone after a JavaScript date, and of a class that Mockito made up
  [`(?<=${VALUE}) \\((?:[A-Z][a-z]+ ){1,4}Time\\)`, ''],
  ['(?<=\\$MockitoMock\\$)\\w+', '<*>'],
  // The input that Pydantic, Spring or PostgreSQL refused
  [
    '(?<=\\binput_value=).*?(?=, input_type=)|(?<=\\brejected value \\[).*?(?=\\];)|(?<=\\bFailing row contains \\().*(?=\\))',
    '<*>',
  ],
  // Whose home folder it is
  [`(?<=(?<![\\w/>])(?:/home/|/Users/|[A-Za-z]:\\\\{1,2}Users\\\\{1,2}))[\\w.<*>-]+(?=[/\\\\])`, '<*>'],
  // Sizes, with the same size in another unit after them
  [`${VALUE} (?:[kKMGTP]i?B|[KMGT]b|[kmg]b|B|[bB]ytes?)\\b(?: \\(${VALUE} ?(?:[kKMGTP]i?B)?\\))?`, '<*>'],
  // Parts of one id. Kubernetes ends a name with five characters, of which none is a vowel.
  [`(?<=${VALUE}-|\\bpods?[ /="]{1,2}[a-z-]{1,60}-)[b-df-hj-np-tv-xz]{5}(?![\\w-])`, '<*>'],
  [`(?<=${VALUE}[_-])[a-z](?=[_-]${VALUE})`, '<*>'],
  [`(?<=[a-z]-)\\[${VALUE}\\]`, '<*>'],
  [`${VALUE}(?:[.,:/_+-]?${VALUE})+`, '<*>'],
  [`(?<=\\(${VALUE}),(?=\\))`, ''],
  // Lists. Two or three bare values in a row are more often so many things than a list.
  [
    `(?<![^\\s[({=:])([\\w"'#./-]{0,40}${VALUE}[\\w"']{0,20})(?<!(?:^|[\\s[({=:])${VALUE})(?:(?:[,;] ?| )\\1)+(?![\\w<])`,
    '$1',
  ],
  [`${VALUE}(?:(?:, | )${VALUE}){3,}(?![\\w<])|(?<=\\[)${VALUE} ${VALUE}(?=\\])|${VALUE}(?:, ${VALUE})+`, '<*>'],
];

let compiled: [RegExp, Row[1]][] | undefined;

export const withoutFurtherValues = memoised((template) => {
  compiled ??= ROWS.map(([pattern, replacement]) => [new RegExp(pattern, 'g'), replacement]);
  // `replace` has one signature for a text and another for a function, and takes either.
  return compiled.reduce((text, [pattern, replacement]) => text.replace(pattern, replacement as string), template);
});
