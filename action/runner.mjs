// How a step talks to the GitHub Actions runner. An action runs as checked out, so nothing in this folder imports a package.
import { randomUUID } from 'node:crypto';
import { appendFileSync } from 'node:fs';

/** @param {string} name */
export function input(name) {
  return process.env[`INPUT_${name.toUpperCase()}`]?.trim() ?? '';
}

/** @param {string} name */
export function inputLines(name) {
  return input(name)
    .split(/[\r\n]+/)
    .map((line) => line.trim())
    .filter(Boolean);
}

/**
 * @param {'GITHUB_OUTPUT' | 'GITHUB_STATE' | 'GITHUB_ENV'} file
 * @param {string} name
 * @param {string} value
 */
export function set(file, name, value) {
  const path = process.env[file];
  const delimiter = randomUUID();
  if (path)
    appendFileSync(
      path,
      /[\r\n]/.test(value) ? `${name}<<${delimiter}\n${value}\n${delimiter}\n` : `${name}=${value}\n`,
    );
}

/** @param {string} folder */
export function addToPath(folder) {
  if (process.env.GITHUB_PATH) appendFileSync(process.env.GITHUB_PATH, `${folder}\n`);
}

/**
 * Does a step's work, which gives the exit code. What it throws becomes an annotation.
 * @param {() => number} work
 */
export function step(work) {
  try {
    process.exitCode = work();
  } catch (error) {
    const message = (error instanceof Error ? error.message : String(error))
      .replace(/[%\r\n#]/g, encodeURIComponent)
      .replaceAll('%23', '# ');
    console.log(`::error title=logcheck::${message}`);
    set('GITHUB_OUTPUT', 'verdict', 'error');
    process.exitCode = 2;
  }
}
