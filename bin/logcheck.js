#!/usr/bin/env node
/** @type {typeof import('../src/cli/launch')} */
const { load } = require(`${__dirname}/../dist/launch.js`);
load().runAsProcess();
