import { memoised } from '../../records/memo';

// Numbers that name a failure, and so are no values. Those that mean success (0, 2xx, 3xx) stay values.

const IS = `\\\\?["']?(?: ?[:=]>? ?| is | was | of | |\\(|\\[)\\\\?["'(]?`;
const ENDS = '(?![\\w%/]|[.,:-]\\d)';
/** A number that counts something is followed by what it counts. */
const COUNTS_NOTHING =
  '(?! (?!(?:not|from|for|on|after|in|while|when|at|to|with|during|and|but|instead|error|status|response)\\b)[a-z]+\\b(?![=:]))';
const HTTP_FAILURE = `[45]\\d\\d${ENDS}`;
const CODE = `(?:-?(?!0+\\b)\\d{1,5}|0x(?!0+\\b)[\\da-f]{1,8}|\\d(?!0000)[a-z\\d]{3}\\d)(?:${ENDS}|(?=/(?:[a-z]{4}|n/a)))`;
const REASON =
  '(?:bad (?:request|gateway)|unauthori[sz]ed|payment required|forbidden|not (?:found|acceptable|implemented)|method not|request time|conflict|gone|precondition|payload too|unsupported media|unprocessable|too many requests|internal server|service (?:temporarily )?unavailable|gateway time|(?:client|server) error)\\b';
/** `Not Found` and `NOT_FOUND` */
const CAPITAL_REASON = `(?=[A-Z])${REASON.replace(/(?<!\\)[a-z](?![^[]*\])/g, (letter) => `[${letter}${letter.toUpperCase()}]`).replaceAll(' ', '[ _]')}`;
const VENDORS =
  'ORA|PLS|TNS|RMAN|IMP|EXP|SP2|MY|SQL|DB2|AH|HHH|TS|CS|MSB|NU|NETSDK|LNK|DEP|AADSTS|IDX|AMQ|JBAS|WFLY[A-Z]{2,6}|CW[A-Z]{3}|SRVE|UT|ISPN|RESTEASY|WELD|BEA|PGRST|ERR|ERROR';
const VENDOR_CODE = '[A-Z]{1,10}[-_]?\\d{3,6}[A-Z]?(?![\\w-])';

/** Each pattern ends with the code. No other digit may be in its match. `hasPlaceForCode` tries only a few digits in each place. */
const CASELESS: readonly string[] = [
  `(?<=\\bhttp(?:/[\\d.]{1,3}"?|[ _]?(?:error|exception|response|code))?${IS}|\\bhttp[-_]?)${HTTP_FAILURE}`,
  // After a word, as in "user 404 not found", only a capital tells a status from an id.
  `(?<![\\w.:/-]|[a-z] )${HTTP_FAILURE}(?=(?: -|:|,)? \\(?${REASON})`,
  `(?<![\\w.:/-])${HTTP_FAILURE}(?=\\]? (?:(?:get|post|put|patch|delete|head|options) [/h]|during \\[|(?:error|response|status)\\b(?![=:])))`,
  `(?<=\\b(?:failed|success|failure|occurred|fetch|download|upload)(?:: | [([])|\\bresponse \\[|\\bresp=|\\bupstream (?:sent )?|\\bstatus(?: code)? (?:from|for|of|on) \\S{1,200}: |\\bsmtp:? |^completed |\\b\\d{3},? (?:but )?was |\\bsaid:? )${HTTP_FAILURE}(?:${COUNTS_NOTHING}|(?= \\d\\.\\d))`,
  `(?<=\\b(?:returned|returning|responded|replied|answered|response|got|gave|received|(?:failed|responded|replied|rejected) with)(?: an?)?${IS}|\\b(?:get|post|put|patch|delete|head|options) [/h]\\S{0,300}"?(?: -| [-=]?>| →|:)? )${HTTP_FAILURE}${COUNTS_NOTHING}`,
  `(?<=status(?:[ _-]?code)?${IS})(?![23]\\d\\d\\b|\\d{4})${CODE}`,
  `(?<=(?:(?:exit|ret(?:urn)?|err(?:or)?|result|resp(?:onse)?|reason|failure|fault|close|vendor|sql)[ _-]?code|\\b(?:exit(?:ed)?(?: with| value)?|(?:terminated|died) with|alert(?: number)?(?<=(?:ssl|tls) alert.{0,7})|errno|err(?:or)? ?(?:number|no\\.?)|return value|mqrc|(?:win|wsa|getlast)error(?:\\(\\))?|hresult|sql ?(?:state|error)|signal|rc|ret(?:val)?(?==)|(?:with|os|socket|system|curl|returned|last)[ _]?error))${IS})(?![23]\\d\\d\\b(?<=response.{0,12}))${CODE}`,
  `(?<=(?:^|[^\\w ] ?|\\bwith )code${IS}|(?<!(?:zip|postal|post|area|country|promo|coupon|product|item|verification|otp|auth) )\\bcode ?[:=] ?)${CODE}`,
  `(?<=\\berr(?:or)?${IS})(?=-|0x|\\d{3}|\\d+: |(?<==))${CODE}(?! (?:of|times)\\b)`,
  `(?<=\\berror (?:#|\\(|\\[(?=\\d{3}))|\\] error |exception \\((?=0x|\\d+\\)))${CODE}(?! (?:of|times)\\b)`,
  `(?<=\\breturned |\\bcurl: \\()(?:(?=-)|(?<=\\())${CODE}`,
  // An errno before its text, as nginx writes it, and Windows' HRESULT and NTSTATUS wherever they stand
  `(?<=\\bfailed \\()\\d{1,3}(?=: )|0x(?:800[\\da]|c000)[\\da-f]{4}\\b(?<=(?:err|fail|exception).{0,30})`,
  `(?<=\\b(?:failed with|non-?zero (?:return|exit)) )-?[1-9]\\d{0,2}(?=$|[.:)](?!\\w))`,
  // Windows' crashes, signed or not, and the reasons why a WebSocket closes
  `(?<=exit(?:ed with| status|(?:ed with)?[ _-]?code)${IS})(?:-1|[34])\\d{9}${ENDS}`,
  `(?<=\\bclosed?(?: with)? \\(?)1\\d{3}${ENDS}${COUNTS_NOTHING}`,
  // MySQL's Python drivers, and SQL Server
  `(?<=(?:^|\\W )\\()\\d{4}(?=, \\\\?["'])|(?<=\\bmsg )\\d{1,5}(?=, level )`,
];
const CASED: readonly string[] = [
  `\\b(?:${VENDORS})-?\\d{3,6}[A-Z]?(?![\\w-])`,
  `(?<=\\b(?:[Ee]rror|ERROR|[Ww]arning|[Cc]ode)${IS})${VENDOR_CODE}`,
  `(?<=^|: |^\\[)(?:E\\d{4,5}\\b|(?=[A-Z]+(?:-0|\\d))${VENDOR_CODE}(?=: ))`,
  `(?<![\\w.:/-])${HTTP_FAILURE}(?=(?: -|:|,)? \\(?${CAPITAL_REASON})`,
  // Before a request of any method
  `(?<![\\w.:/-])${HTTP_FAILURE}(?= [A-Z]{3,9} /)`,
  `(?<=SQL ?(?:STATE|State)${IS})[A-Z][A-Z\\d]\\d{3}\\b`,
  // A function keeps its name.
  `\\b[A-Za-z_]+\\d{1,2}[A-Za-z_]*(?=\\(\\))`,
];
/** A whole number, and no part of an id or an address. */
const NUMBER_AHEAD = '(?=[-\\d])(?:(?<![\\w.]|\\w-)|(?<=http[-_]?))(?=-?\\d\\w{0,9}(?![\\w%]|[.,:-]\\d|-[\\da-f]{4}-))';
/** Every text that holds a code has one of these, whatever its digits. */
const HINT =
  /(?:http|status|code|exit|err|result|sql|signal|\brc|repl|answer|got|receiv|ret|with|fail|success|completed|was|said|curl|msg|gave|occurred|fetch|load|alert|close|resp|upstream|smtp|mqrc|exception)[^\n]{0,20}\d|status[^\n]{0,220}: \d|\(\d{4}, |\d{3} [a-z]{3,9} \/|\b(?:get|post|put|patch|delete|head|options) \S+ (?:\S+ )?\d{3}\b|\b\d{3}\W{1,4}(?:bad|un|pay|for|not|meth|req|con|gone|pre|too|int|ser|gate|cli|get|post|put|pat|del|head|opt|err|res|sta|dur)|[a-z][-_]?\d{3}|\(\)/i;

/** Control characters stand in for the ten digits while values are taken out. */
const FIRST_STAND_IN = 0x10;
const STAND_INS = new RegExp(
  `[${String.fromCharCode(FIRST_STAND_IN)}-${String.fromCharCode(FIRST_STAND_IN + 9)}]`,
  'g',
);

let patterns: RegExp[] | undefined;

function replaceCodes(text: string, replace: (code: string) => string): string {
  if (!HINT.test(text)) return text;
  // The look-aheads spare most places the look-behinds.
  patterns ??= [
    new RegExp(`${NUMBER_AHEAD}(?:${CASELESS.join('|')})`, 'gi'),
    new RegExp(`\\b(?=[A-Z]+[-_]?\\d|[45]\\d\\d\\b|\\w+\\(\\))(?:${CASED.join('|')})`, 'g'),
  ];
  return patterns.reduce((rest, pattern) => rest.replace(pattern, replace), text);
}

const hiddenCode = memoised((code) =>
  code.replace(/\d/g, (digit) => String.fromCharCode(FIRST_STAND_IN + Number(digit))),
);

export function withCodesHidden(text: string): string {
  return replaceCodes(text, (code) => hiddenCode(code));
}

export function withCodesShown(text: string): string {
  return text.replace(STAND_INS, (standIn) => String(standIn.charCodeAt(0) - FIRST_STAND_IN));
}

/** Does `work` on the text with the digits of its codes hidden. */
export function keepingCodes(text: string, work: (text: string) => string): string {
  const hidden = withCodesHidden(text);
  return hidden === text ? work(text) : withCodesShown(work(hidden));
}

export function codesIn(text: string): string[] {
  const codes: string[] = [];
  replaceCodes(text, (code) => {
    codes.push(code);
    return code;
  });
  return codes;
}

/** Whether the same text with other digits could hold a code. */
export function hasPlaceForCode(text: string): boolean {
  if (!HINT.test(text)) return false;
  return (
    /\b0x[\da-f]{8}\b/i.test(text) ||
    ['4', '1'].some(
      (digit) => codesIn(text.replace(/(?<![A-Za-z%\d])\d+/g, (run) => digit.repeat(run.length))).length > 0,
    ) ||
    codesIn(text.replace(/(?<![A-Za-z%\d])\d/g, '0')).length > 0
  );
}
