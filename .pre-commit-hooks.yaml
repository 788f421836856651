- id: gsdtool-lint
  name: gsdtool lint
  description: Check PROFIBUS GSD files, and plant files with "plant" in their name
  entry: gsdtool lint
  language: golang
  files: '(?i)(\.gs.|(^|/)[^/]*plant[^/]*\.ya?ml)$'
  # One run sees all files, so that language variants are compared.
  require_serial: true
