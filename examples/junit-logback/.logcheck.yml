files:
  - "build/test-results/**/*.xml"

# Obey "logcheck: expect ..." lines that the tests log.
markers: true

# Nothing on stderr.
streams:
  stderr: { failOn: any }
