#!/usr/bin/env node
const { load } = /** @type {typeof import('../src/cli/launch')} */ (require(`${__dirname}/../dist/launch.js`));
load().runAsProcess();
