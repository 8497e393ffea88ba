import { utimesSync } from 'node:fs';
import { expect } from 'vitest';
import { Project } from '../support/project.mjs';

/** Sets a file's time to some seconds ago. */
export function age(project, name, seconds) {
  const time = Date.now() / 1000 - seconds;
  utimesSync(project.path(name), time, time);
}

/** A project with files that were last written a minute before its snapshot. */
export async function started(files, ...args) {
  const project = new Project(files);
  for (const name of Object.keys(files)) age(project, name, 60);
  expect(await project.cli(['start', ...args])).toMatchObject({ code: 0, stderr: '' });
  return project;
}

/** The findings of a report as `file:line message`, and the codes of its notices. Empty lists are left out. */
export function digest({ findings, notices, errors }) {
  const lists = {
    found: findings.map(
      ({ source, line, message, scope }) => `${source}:${line} ${message}${scope ? ` in ${scope}` : ''}`,
    ),
    notices: notices.map(({ code }) => code),
    errors: errors.map(({ code }) => code),
  };
  return Object.fromEntries(Object.entries(lists).filter(([, list]) => list.length > 0));
}

export async function outcome(project, args = 'verify', options = undefined) {
  return digest(await project.report(args, options));
}
