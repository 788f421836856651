# Every key of version 1.
version: 1
strict: true
baseline: baseline.json
exclude: [plant.yaml]
rules:
  misspelt-keyword: note
overrides:
  - files: ["*.gsd"]
    rules:
      misspelt-keyword: error
