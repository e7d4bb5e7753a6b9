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
      run: |
        cd "$GITHUB_ACTION_PATH"
        hash=$(find Cargo.toml Cargo.lock src -type f | sort | xargs cat | git hash-object --stdin)
        echo "hash=$hash" >> "$GITHUB_OUTPUT"

    - name: Restore an earlier build
      id: cache
      uses: actions/cache/restore@v5
      with:
        path: ${{ runner.temp }}/odin
        key: odin-${{ runner.os }}-${{ runner.arch }}-${{ steps.source.outputs.hash }}

    - name: Build Odin
      if: steps.cache.outputs.cache-hit != 'true'
      shell: bash
      run: |
        cd "$GITHUB_ACTION_PATH"
        cargo install --locked --path . --root "$RUNNER_TEMP/odin"

    # Saved here and not at the end of the job, which findings make fail.
    - name: Keep the build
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
      run: |
        flags=(pull)
        if [ -n "$ODIN_FROM" ]; then flags+=("--from=$ODIN_FROM"); fi
        if [[ $ODIN_ARGS =~ --eo-version[^0-9]+([0-9.]+) ]]; then
          flags+=(--eo-version "${BASH_REMATCH[1]}")
        fi
        if "$RUNNER_TEMP/odin/bin/odin" "${flags[@]}"; then
          echo "pulled=true" >> "$GITHUB_OUTPUT"
        else
          echo "::warning title=Odin::Could not pull EO's standard library, so a loop that passes through it may be missed."
        fi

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
        ODIN_WORDS: ${{ inputs.paths }} ${{ inputs.args }}
        ODIN_SARIF: ${{ inputs.sarif }}
      run: |
        # xargs splits at spaces and honours quotes, but expands and runs nothing.
        words=$(xargs printf '%s\n' analyze <<< "$ODIN_WORDS")
        odin=("$RUNNER_TEMP/odin/bin/odin")
        while IFS= read -r word; do odin+=("$word"); done <<< "$words"
        status=0
        "${odin[@]}" --format github || status=$?
        if [ -n "$ODIN_SARIF" ]; then
          "${odin[@]}" --format sarif --output "$ODIN_SARIF" || status=$?
        fi
        exit "$status"
