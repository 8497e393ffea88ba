/** Rows of at most `width` characters, broken at spaces where there are some. */
export function wrapped(text: string, width: number): string[] {
  const rows: string[] = [];
  let rest = text;
  while (rest.length > width) {
    const space = rest.lastIndexOf(' ', width);
    const nextWordFits = rest.length - space <= width || rest.lastIndexOf(' ', space + width) > space;
    const cut =
      space > width / 2 || (nextWordFits && rest.slice(0, Math.max(0, space)).trim() !== '')
        ? space
        : width - Number(/[\ud800-\udbff]/.test(rest[width - 1] as string));
    rows.push(rest.slice(0, cut));
    rest = rest.slice(cut).trimStart();
  }
  return [...rows, rest];
}
