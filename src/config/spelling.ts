function distance(a: string, b: string): number {
  let row = Array.from({ length: b.length + 1 }, (_, index) => index);
  for (let i = 0; i < a.length; i++) {
    const next = [i + 1];
    for (let j = 0; j < b.length; j++) {
      next.push(
        Math.min((row[j + 1] as number) + 1, (next[j] as number) + 1, (row[j] as number) + (a[i] === b[j] ? 0 : 1)),
      );
    }
    row = next;
  }
  return row[b.length] as number;
}

/** The mend for a word that is none of the choices. */
export function choicesHint(word: string, choices: readonly string[], otherwise = ''): string {
  const plain = (text: string) =>
    text
      .slice(0, 60)
      .toLowerCase()
      .replace(/[_\s-]/g, '');
  const [closest] = choices
    .map((choice) => ({ choice, cost: distance(plain(word), plain(choice)) }))
    .sort((a, b) => a.cost - b.cost);
  if (closest && closest.cost <= Math.min(2, word.length / 2)) return `Did you mean "${closest.choice}"?`;
  return `Use one of: ${choices.join(', ')}.${otherwise}`;
}
