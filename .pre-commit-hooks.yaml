- id: odin
  name: odin
  description: Find recursion that never ends in EO programs.
  entry: odin analyze
  language: rust
  files: '(?i)\.eo$|(^|/)(odin\.toml|pom\.xml)$'
  # A loop can cross files that the commit does not touch, so the whole repository is read.
  pass_filenames: false
