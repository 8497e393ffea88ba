import { NAME, tellsOutcome, WORD } from '../kinds/names';
import type { Conditions } from '../rules/rule';

const PEOPLE =
  'user|user_?name|user_?id|login|account|customer|client|tenant|member|player|owner|author|recipient|sender|employee|guest|profile';
const NAMED_THINGS =
  '[rv]?host(?:name)?|domain|device|interface|node|peer|pod|container|namespace|session|project|team|org|organi[sz]ation|workspace|bucket|name|tag|slug';
const OPENS = `["'\`([<]?$`;
/** A word beside these is a piece of the program, so another one is another fault. */
const PROGRAM_PARTS =
  /\b(?:table|column|relation|constraint|index|module|package|import|class|method|function|symbol|property|properties|attribute|field|variable|argument|parameter|route|template|bean|service|dependency|type|permission|connect\w*)\b/i;

/** How many different words must have stood in a place, by what stands before it. The weaker the sign, the more. */
const EVIDENCE: readonly { words: number; holds(before: string, word: string, text: string): boolean }[] = [
  { words: 3, holds: (before) => AFTER_PERSON.test(before) },
  { words: 5, holds: (before) => AFTER_THING.test(before) },
  // An id or a machine's name, whose letters vary as well as its digits
  {
    words: 8,
    holds: (before, word, text) =>
      /[-_.]<\*>|<\*>[-_.]/.test(word) &&
      !/\b(?:GET|POST|PUT|PATCH|DELETE|HEAD) $/.test(before) &&
      !PROGRAM_PARTS.test(text),
  },
  // A file, but not the route of a request
  {
    words: 8,
    holds: (before, word, text) =>
      /^(?:\.{0,2}\/|[A-Z]:\\).*[/\\].*[/\\]/.test(word) &&
      !/\b(?:GET|POST|PUT|PATCH|DELETE|HEAD) $/.test(before) &&
      !PROGRAM_PARTS.test(text),
  },
  {
    words: 10,
    holds: (before, word, text) => AFTER_PREPOSITION.test(before) && !/[/\\]/.test(word) && !PROGRAM_PARTS.test(text),
  },
];
const AFTER_PERSON = new RegExp(
  `(?:(?<![a-z])(?:${PEOPLE})["']?(?: ?[:=] ?| )|\\b(?:password|login|logon|sign-?in) (?:failed )?for )${OPENS}`,
  'i',
);
const AFTER_THING = new RegExp(`(?<![a-z])(?:${NAMED_THINGS})["']?(?: ?[:=] ?| )${OPENS}`, 'i');
const AFTER_PREPOSITION = new RegExp(`\\b(?:for|by|from|to) ${OPENS}`);
/** "user lookup failed" and "user import failed" are about no user: the word after the noun is its verb's subject. */
const ACTIVITY =
  /^["'`]? (?:failed|failure|error|timed out|crashed|aborted)(?:$|[:,.;]| (?:with|after|for|due|because)\b)|^ (?:error|failure|request|response|call|handler|job)\b(?![=:])/;
const ACTIVITY_WORD =
  /(?:tion|sion|ment|ance|sync|lookup|update|import|export|login|logout|signup|service|cache|data)$/i;

/** In "upload failed: client hangup", the word is all that is said of the noun. */
const CLAUSE_START = /[:,;] \w+ $/;

const WORDS = new RegExp(WORD, 'g');

interface Fold<Entry> {
  readonly key: 'template' | 'cause';
  readonly text: string;
  readonly needed: number;
  readonly members: Entry[];
  outcomes: number;
}

/** Each rule that one of this rule's words could be folded into. */
function* placesIn(rule: Conditions) {
  for (const key of ['template', 'cause'] as const) {
    const whole = rule[key] ?? '';
    for (const { 0: found, index } of whole.includes(NAME) ? [] : whole.matchAll(WORDS)) {
      const word = found.replace(/\.+$/, '');
      const [before, after] = [whole.slice(0, index), whole.slice(index + word.length)];
      const needed = EVIDENCE.find(({ holds }) => holds(before.slice(-40), word, whole))?.words;
      const isActivity =
        before.endsWith(' ') &&
        (ACTIVITY.test(after) ||
          ACTIVITY_WORD.test(word) ||
          (CLAUSE_START.test(before) && /^(?:$|[:,.;])/.test(after)));
      // What is left must still say what happened.
      if (needed !== undefined && word !== '' && /\p{L}{2}\P{L}+\p{L}{2}/u.test(before + after))
        yield { key, text: before + NAME + after, needed, isOutcome: isActivity || tellsOutcome(word) };
    }
  }
}

/**
 * Replaces many rules that differ in one word by one rule with `<name>` there, where the words around show that it is a
 * name. `join` makes the entry of the new rule from those that it replaces.
 */
export function fold<Entry extends { rule: Conditions }>(
  entries: readonly Entry[],
  join: (rule: Conditions, members: readonly Entry[]) => Entry,
): Entry[] {
  const folds = new Map<string, Fold<Entry>>();
  for (const entry of entries) {
    for (const { key, text, needed, isOutcome } of placesIn(entry.rule)) {
      const id = Object.values({ ...entry.rule, [key]: text }).join('\0');
      const known = folds.get(id) ?? { key, text, needed, members: [], outcomes: 0 };
      folds.set(id, known);
      if (isOutcome) known.outcomes++;
      else known.members.push(entry);
    }
  }
  const left = new Set(entries);
  const strong = [...folds.values()].filter(({ members, needed, outcomes }) => members.length >= needed + 4 * outcomes);
  for (const { key, text, needed, members } of strong.sort((a, b) => b.members.length - a.members.length)) {
    const free = members.filter((member) => left.has(member));
    if (free.length < needed) continue;
    for (const member of free) left.delete(member);
    left.add(join({ ...free[0]?.rule, [key]: text }, free));
  }
  return [...left];
}
