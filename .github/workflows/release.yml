# Builds, tests and publishes every package when a tag vX.Y.Z is pushed.
#
# The environment `release` holds these secrets:
#   NPM_TOKEN           may publish odin-eo and odin-eo-PLATFORM
#   CENTRAL_TOKEN       the Central Portal's USER:PASSWORD in base64, for the plugin's groupId
#   SIGNING_KEY         an armoured private GPG key, whose public half is on a key server
#   SIGNING_PASSPHRASE  that key's passphrase
#   VSCE_PAT            may publish to the Marketplace as the extension's publisher
name: release

on:
  push:
    tags: ["v[0-9]*"]

permissions:
  contents: read

defaults:
  run:
    shell: bash

jobs:
  test:
    runs-on: ubuntu-24.04
    steps:
      - uses: actions/checkout@v7
      - name: Compare the tag with Cargo.toml
        run: |
          source packaging/project.sh
          [[ $GITHUB_REF_NAME == "v$(manifest_value version)" ]] || fail "The tag is not the version in Cargo.toml."
      - run: rustup update stable --no-self-update
      - run: cargo test --locked

  compile:
    strategy:
      matrix:
        runner: &runners [ubuntu-24.04, ubuntu-24.04-arm, macos-15-intel, macos-15, windows-2025]
    runs-on: ${{ matrix.runner }}
    steps:
      - uses: actions/checkout@v7
      - run: rustup update stable --no-self-update
      - run: packaging/compile
      - uses: actions/upload-artifact@v6
        with:
          name: binary-${{ matrix.runner }}
          path: target/binaries
          if-no-files-found: error

  pack:
    needs: compile
    runs-on: ubuntu-24.04
    steps:
      - uses: actions/checkout@v7
      - &java
        uses: actions/setup-java@v5
        with:
          distribution: temurin
          java-version: 17
      - &node
        uses: actions/setup-node@v6
        with:
          node-version: 24
      - uses: mamba-org/setup-micromamba@v2
      - uses: actions/download-artifact@v7
        with:
          pattern: binary-*
          merge-multiple: true
          path: target/binaries
      - run: packaging/build --binaries target/binaries
        env:
          ODIN_HOMEPAGE: ${{ github.server_url }}/${{ github.repository }}
      - run: CHROMIUM=$(command -v google-chrome) packaging/test
      - uses: actions/upload-artifact@v6
        with:
          name: dist
          path: target/dist

  smoke:
    needs: pack
    strategy:
      matrix:
        runner: *runners
    runs-on: ${{ matrix.runner }}
    steps:
      - uses: actions/checkout@v7
      - *java
      - *node
      - &dist
        uses: actions/download-artifact@v7
        with:
          name: dist
          path: target/dist
      - run: packaging/smoke

  # One job for each place, so that one that fails can be run again alone.
  github:
    needs: [test, smoke]
    runs-on: ubuntu-24.04
    environment: release
    permissions:
      contents: write
    steps:
      - *dist
      - run: gh release create "$GITHUB_REF_NAME" --verify-tag --generate-notes ./*.tar.gz ./*.vsix SHA256SUMS
        working-directory: target/dist
        env:
          GH_TOKEN: ${{ github.token }}
          GH_REPO: ${{ github.repository }}

  npm:
    needs: [test, smoke]
    runs-on: ubuntu-24.04
    environment: release
    steps:
      - *node
      - *dist
      - name: Publish the binaries, and then the launcher that needs them
        working-directory: target/dist
        env:
          NPM_TOKEN: ${{ secrets.NPM_TOKEN }}
        run: |
          registry=$(npm config get registry)
          npm config set "${registry#https:}:_authToken=\${NPM_TOKEN}"
          version=${GITHUB_REF_NAME#v}
          for file in odin-eo-*-"$version.tgz" "odin-eo-$version.tgz"; do
            # A second try goes on where the first one stopped.
            [[ -n $(npm view "${file%"-$version.tgz"}@$version" version 2>/dev/null) ]] || npm publish "./$file"
          done

  maven:
    needs: [test, smoke]
    runs-on: ubuntu-24.04
    environment: release
    steps:
      - *dist
      - name: Sign the artifacts
        working-directory: target/dist/maven
        env:
          SIGNING_KEY: ${{ secrets.SIGNING_KEY }}
          SIGNING_PASSPHRASE: ${{ secrets.SIGNING_PASSPHRASE }}
        run: |
          gpg --batch --import <<< "$SIGNING_KEY"
          find . -name 'maven-metadata.xml*' -delete
          find . -type f \( -name '*.jar' -o -name '*.pom' -o -name '*.exe' \) | while IFS= read -r file; do
            gpg --batch --pinentry-mode loopback --passphrase-fd 0 --armor --detach-sign "$file" <<< "$SIGNING_PASSPHRASE"
          done
          zip --quiet --recurse-paths ../bundle.zip .
      - name: Publish them, and wait for the portal's verdict
        timeout-minutes: 30
        env:
          CENTRAL_TOKEN: ${{ secrets.CENTRAL_TOKEN }}
        run: |
          post() {
            curl --fail-with-body --silent --show-error --request POST --header "Authorization: Bearer $CENTRAL_TOKEN" \
              "https://central.sonatype.com/api/v1/publisher/$1" "${@:2}"
          }
          id=$(post 'upload?publishingType=AUTOMATIC' --form bundle=@target/dist/bundle.zip)
          while sleep 10; do
            status=$(post "status?id=$id")
            case $(jq --raw-output .deploymentState <<< "$status") in
              PUBLISHING | PUBLISHED) exit 0 ;;
              FAILED) jq .errors <<< "$status"; exit 1 ;;
            esac
          done

  vscode:
    needs: [test, smoke]
    runs-on: ubuntu-24.04
    environment: release
    steps:
      - uses: actions/checkout@v7
      - *node
      - *dist
      - run: npm --prefix editors/vscode ci --ignore-scripts
      - run: editors/vscode/node_modules/.bin/vsce publish --skip-duplicate --packagePath target/dist/*.vsix
        env:
          VSCE_PAT: ${{ secrets.VSCE_PAT }}
