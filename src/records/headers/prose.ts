const SENTENCE_WORDS = new Set(
  (
    'a an the this that these those no not any some to of in on at by for from with without as into and or but if ' +
    'when while is are was were be been has have had will would can cannot could should may must do does did it ' +
    'we you i got get gets set sets saw see found sent said says read wrote made ran use using ignore ignoring ' +
    'setting sending expecting simulating emitting returning skipping retrying checking logging printing handling ' +
    'level status state result code type example ok'
  ).split(' '),
);

/** Whether a word shows that the header is over and the message has begun. A host or a program could not be called so. */
export function isProse(word: string): boolean {
  if (isSentenceWord(word)) return true;
  return word.length > 4 && (word.endsWith('ed') ? word !== 'memcached' : /^[A-Z][a-z]+ing$/.test(word));
}

export function isSentenceWord(word: string): boolean {
  return SENTENCE_WORDS.has(word.toLowerCase());
}

/** Words that end like a past tense and name modules far more often than they take an object. */
const NAME_IN_ED = /eed$|^(?:shared|distributed|embedded|scheduled|unified|managed|advanced|memcached)$/i;

/** Whether a level's name after this word would be what the sentence is about, as in `received ERROR`. */
export function isVerbBeforeObject(word: string): boolean {
  return isSentenceWord(word) || (/^[A-Za-z][a-z]{2,}ed$/.test(word) && !NAME_IN_ED.test(word));
}

const AFTER_A_NOUN =
  / (?:from|in|for|on|to|as|at|of|and|or|is|are|was|with|(?:level|message|log|line|record|event|count|state|code|response|frame|packet)s?|entry|entries|status|output|logging)(?![\w.-])/y;

/** Whether the words at this index make the level's name before them part of a sentence, as in `Counting ERROR lines`. */
export function continuesSentence(line: string, at: number): boolean {
  AFTER_A_NOUN.lastIndex = at;
  return AFTER_A_NOUN.test(line);
}
