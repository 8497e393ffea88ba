import { readFileSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { parse } from 'yaml';
import { Project, REPOSITORY } from '../support/project.mjs';

export const manifest = parse(readFileSync(join(REPOSITORY, 'action.yml'), 'utf8'));

function variables(text) {
  return Object.fromEntries(
    [...text.matchAll(/^(\w+)(?:=(.*)|<<(.+)\n([\s\S]*?)\n\3)$/gm)].map(([, name, value, , long]) => [
      name,
      value ?? long,
    ]),
  );
}

/** Drives the action as the runner does. */
export class Job extends Project {
  #temp = new Project();
  env = {};
  /** Where the action is checked out. */
  checkout = REPOSITORY;

  async #run(script, inputs, state = {}) {
    const files = ['GITHUB_OUTPUT', 'GITHUB_STATE', 'GITHUB_ENV', 'GITHUB_STEP_SUMMARY', 'GITHUB_PATH'];
    for (const name of files) this.#temp.write(name, '');
    const env = {
      ...this.env,
      GITHUB_ACTIONS: 'true',
      GITHUB_WORKSPACE: this.root,
      RUNNER_TEMP: this.#temp.root,
      ...Object.fromEntries(files.map((name) => [name, this.#temp.path(name)])),
      ...Object.fromEntries(
        Object.keys(manifest.inputs).map((name) => [`INPUT_${name.toUpperCase()}`, inputs[name] ?? '']),
      ),
      ...Object.fromEntries(Object.entries(state).map(([name, value]) => [`STATE_${name}`, value])),
    };
    const result = await this.node([join(this.checkout, script)], { env }).done;
    const [outputs, saved, exported] = files.map((name) => variables(this.#temp.read(name)));
    const path = [this.#temp.read('GITHUB_PATH').trim(), this.env.PATH ?? process.env.PATH];
    Object.assign(this.env, exported, { PATH: path.filter(Boolean).join(delimiter) });
    return { ...result, outputs, saved, summary: this.#temp.read('GITHUB_STEP_SUMMARY') };
  }

  async uses(inputs = {}) {
    const main = await this.#run(manifest.runs.main, inputs);
    return { ...main, post: () => this.#run(manifest.runs.post, inputs, main.saved) };
  }
}
