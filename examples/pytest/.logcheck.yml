files:
  - test-results/pytest.xml

# Obey "logcheck: expect ..." lines that the tests log.
markers: true

# Nothing on stderr.
streams:
  stderr: { failOn: any }
