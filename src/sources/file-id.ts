import { type BigIntStats, statSync } from 'node:fs';

/**
 * A file's number on its device, as checkpoints store it. From 2⁶³ Node gives it signed or unsigned, and as a
 * plain number it is rounded from 2⁵³, so it is compared in this form alone.
 */
export function inodeOf({ ino }: BigIntStats): string {
  return String(BigInt.asIntN(64, ino));
}

export function exactStatIfThere(path: string): BigIntStats | undefined {
  try {
    return statSync(path, { bigint: true, throwIfNoEntry: false });
  } catch {
    return undefined;
  }
}

/** Whether writing to `path` would change one of these files: by the same name, by another case of it, or through a link. */
export function isOneOfFiles(path: string, files: readonly string[]): boolean {
  if (files.includes(path)) return true;
  const target = exactStatIfThere(path);
  if (!target) return false;
  return files.some((file) => {
    // Some network drives number no file.
    if (target.ino === 0n) return file.toLowerCase() === path.toLowerCase();
    const stats = exactStatIfThere(file);
    return stats?.ino === target.ino && stats.dev === target.dev;
  });
}
