import { cpSync, mkdirSync, readdirSync, realpathSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { Project, REPOSITORY } from './project.mjs';

/** A project with logcheck's published files in its node_modules, and links to every other package. */
export function installedProject(files) {
  const project = new Project(files);
  const packages = realpathSync(join(REPOSITORY, 'node_modules'));
  mkdirSync(project.path('node_modules'));
  for (const name of ['package.json', 'bin', 'dist']) {
    cpSync(join(REPOSITORY, name), project.path(`node_modules/logcheck/${name}`), { recursive: true });
  }
  for (const name of readdirSync(packages).filter((entry) => !entry.startsWith('.'))) {
    symlinkSync(join(packages, name), project.path(`node_modules/${name}`), 'junction');
  }
  return project;
}
