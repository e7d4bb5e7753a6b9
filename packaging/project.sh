# shellcheck shell=bash
# What every packaging script needs to know. It is sourced, and works in macOS's bash 3.2.

root=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)

fail() {
    echo "error: $*" >&2
    exit 2
}

# Usage: require COMMAND PURPOSE
require() {
    command -v "$1" >/dev/null || fail "$2 needs $1, and it is not on the PATH."
}

# Reads a key of [package], the first table of Cargo.toml.
manifest_value() {
    sed -n "/^$1 = \"/{s/^[^\"]*\"//;s/\".*//;p;q;}" "$root/Cargo.toml"
}

# Platforms have the names that Node.js and VS Code give them, such as linux-x64.
host_platform() {
    local system processor
    case $(uname -s) in
        MINGW* | MSYS* | CYGWIN*) system=win32 ;;
        *) system=$(uname -s | tr '[:upper:]' '[:lower:]') ;;
    esac
    case $(uname -m) in
        x86_64 | amd64) processor=x64 ;;
        aarch64) processor=arm64 ;;
        *) processor=$(uname -m) ;;
    esac
    echo "$system-$processor"
}

# Usage: executable_name PLATFORM
executable_name() {
    if [[ $1 == win32-* ]]; then echo odin.exe; else echo odin; fi
}

# Usage: archive_stem PLATFORM
archive_stem() {
    echo "odin-$(manifest_value version)-$1"
}

# macOS has only the second command.
sha256() {
    if command -v sha256sum >/dev/null; then sha256sum "$@"; else shasum -a 256 "$@"; fi
}
