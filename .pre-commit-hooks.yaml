- id: odin
  name: odin
  description: Find recursion that never ends in EO programs.
  # pre-commit's own Rust support ignores Cargo.lock, and cannot take a release's archive.
  entry: packaging/pre-commit-hook
  language: script
  # pre-commit does not count a deleted file as a change.
  always_run: true
  # A loop can cross files that the commit does not touch, so the whole repository is read.
  pass_filenames: false
