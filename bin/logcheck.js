#!/usr/bin/env node
require('#cli').runAsProcess();
