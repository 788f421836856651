- id: gsdtool-lint
  name: gsdtool lint
  description: Check PROFIBUS GSD files
  entry: gsdtool lint
  language: golang
  files: '(?i)\.gs.$'
  # One run sees all files, so that language variants are compared.
  require_serial: true
