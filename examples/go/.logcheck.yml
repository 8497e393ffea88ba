files:
  - go-test.json

# Obey "logcheck: expect ..." lines that the tests log.
markers: true

# Nothing on stderr. Go does not tell the streams apart, so this is all that bypasses t.Log.
streams:
  stderr: { failOn: any }
