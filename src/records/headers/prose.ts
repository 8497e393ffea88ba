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
  if (SENTENCE_WORDS.has(word.toLowerCase())) return true;
  return word.length > 4 && (word.endsWith('ed') ? word !== 'memcached' : /^[A-Z][a-z]+ing$/.test(word));
}
