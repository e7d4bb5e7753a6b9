name: Odin
description: Find recursion that never ends in EO programs, and show it beside the code.
branding:
  icon: repeat
  color: red

inputs:
  paths:
    description: The files and folders to check. Quote those that hold a space.
    default: .
  args:
    description: More flags for `odin analyze`, such as `--fail-on error`.
    default: ""
  sarif:
    description: Also write a SARIF report to this file.
    default: ""
  pull-from:
    description: A mirror of objectionary/home, to take EO's standard library from.
    default: ""
  working-directory:
    description: The folder to run in.
    default: .

runs:
  using: composite
  steps:
    - name: Identify the source of Odin
      id: source
      shell: bash
      # These two are empty in `run`, and are read before a nested action can replace them.
      env:
        ODIN_REPOSITORY: ${{ github.action_repository }}
        ODIN_REVISION: ${{ github.action_ref }}
      run: |
        cd "$GITHUB_ACTION_PATH"
        hash=$(find Cargo.toml Cargo.lock src -type f | sort | xargs cat | git hash-object --stdin)
        printf '%s\n' "hash=$hash" "repository=$ODIN_REPOSITORY" "revision=$ODIN_REVISION" >> "$GITHUB_OUTPUT"

    - name: Restore an earlier install
      id: cache
      uses: actions/cache/restore@v5
      with:
        path: ${{ runner.temp }}/odin
        key: odin-${{ runner.os }}-${{ runner.arch }}-${{ steps.source.outputs.hash }}

    - name: Install Odin
      if: steps.cache.outputs.cache-hit != 'true'
      shell: bash
      env:
        ODIN_REPOSITORY: ${{ github.server_url }}/${{ steps.source.outputs.repository }}
        ODIN_REVISION: ${{ steps.source.outputs.revision }}
      run: |
        cd "$GITHUB_ACTION_PATH"
        bash packaging/install "$RUNNER_TEMP/odin" "$ODIN_REPOSITORY" "$ODIN_REVISION"

    # Saved here and not at the end of the job, which findings make fail.
    - name: Keep the install
      if: steps.cache.outputs.cache-hit != 'true'
      uses: actions/cache/save@v5
      with:
        path: ${{ runner.temp }}/odin
        key: ${{ steps.cache.outputs.cache-primary-key }}

    - name: Restore EO's standard library
      id: library
      uses: actions/cache/restore@v5
      with:
        path: ${{ runner.temp }}/odin-cache
        key: odin-library-${{ hashFiles('**/pom.xml', '**/odin.toml') }}
        restore-keys: odin-library-

    - name: Pull EO's standard library
      id: pull
      if: ${{ !contains(inputs.args, '--no-standard-library') }}
      shell: bash
      working-directory: ${{ inputs.working-directory }}
      env:
        ODIN_CACHE: ${{ runner.temp }}/odin-cache
        ODIN_ARGS: ${{ inputs.args }}
        ODIN_FROM: ${{ inputs.pull-from }}
      run: bash "$GITHUB_ACTION_PATH/packaging/action/pull"

    - name: Keep the library
      if: steps.pull.outputs.pulled == 'true' && steps.library.outputs.cache-hit != 'true'
      uses: actions/cache/save@v5
      with:
        path: ${{ runner.temp }}/odin-cache
        key: ${{ steps.library.outputs.cache-primary-key }}

    - name: Run Odin
      shell: bash
      working-directory: ${{ inputs.working-directory }}
      env:
        ODIN_CACHE: ${{ runner.temp }}/odin-cache
        ODIN_PATHS: ${{ inputs.paths }}
        ODIN_ARGS: ${{ inputs.args }}
        ODIN_SARIF: ${{ inputs.sarif }}
      run: bash "$GITHUB_ACTION_PATH/packaging/action/analyze"
