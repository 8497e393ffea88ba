name: logcheck
description: Fail the job when the application logs errors during its tests
author: logcheck contributors
branding:
  icon: file-text
  color: red

inputs:
  command:
    description: >-
      start, verify or scan, for an explicit step. By default the step takes a snapshot,
      and its post step verifies at the end of the job.
  files:
    description: The logs, one glob a line. The default is the config's, or else **/*.log.
  config:
    description: The config. The default is the nearest .logcheck.yml.
  fail-on:
    description: The lowest level that fails (trace, debug, info, warn, error or fatal), or any.
  settle:
    description: Before verifying, wait until no log has changed for this long, such as 2s.
  report:
    description: Reports to write, one NAME=FILE a line, such as junit=reports/logs.xml.
  shard:
    description: K/N for one job of a matrix, which leaves expectations and unused rules to "logcheck merge".
  working-directory:
    description: Where to run, relative to the workspace.

outputs:
  verdict:
    description: pass, fail or error. Set by the commands verify and scan.
  total:
    description: The number of findings. Set by the commands verify and scan.

runs:
  using: node24
  main: action/main.mjs
  post: action/post.mjs
