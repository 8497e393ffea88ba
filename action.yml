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
  fail-on-exception:
    description: false, so that a stack trace does not fail a record that is below the level.
  fail-on-suspect:
    description: true, so that an alarming line with no level fails.
  strict:
    description: true, so that a line in no known format fails.
  markers:
    description: true, to obey the "logcheck:" lines that tests write to the logs.
  allow:
    description: Records that hold one of these texts do not fail. One text a line.
  allow-missing:
    description: true, so that a glob may match nothing.
  settle:
    description: Before verifying, wait until no log has changed for this long, such as 2s.
  settle-timeout:
    description: The longest that settle waits. The default is 30s.
  context:
    description: How many of the lines before each kind's example are shown.
  by-test:
    description: true, to list the findings by test.
  max-findings:
    description: How many findings are listed. The default is 1000.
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
