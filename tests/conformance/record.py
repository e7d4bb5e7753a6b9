"""Record what generated programs do under real releases of EO, or check the records."""

import argparse
import difflib
import json
import subprocess
import sys
import tempfile
from pathlib import Path

from generator import generate
from releases import RELEASES, Release
from toolchain import Toolchain, ToolchainError

PROGRAMS = 200
RECORDS = Path(__file__).parent / "records"


def observe(toolchain: Toolchain, count: int) -> list[str]:
    """Compile and run the first programs, and return their lines of the record."""
    programs = [generate(toolchain.release, number) for number in range(1, count + 1)]
    toolchain.compile(programs)
    return [
        json.dumps(vars(program) | toolchain.run(program), ensure_ascii=False) + "\n"
        for program in programs
    ]


def process(release: Release, check: int | None, library: Path | None) -> bool:
    """Record or check one release, and tell whether the record is right now."""
    version = release.version
    record = RECORDS / f"{version}.jsonl"
    with tempfile.TemporaryDirectory() as folder:
        toolchain = Toolchain(release, Path(folder))
        if library is not None:
            count = toolchain.unpack_library(library / version)
            print(f"{version}: the runtime's jar holds {count} sources of the library")
        if check == 0:
            return True
        lines = observe(toolchain, check or PROGRAMS)

    if check is None:
        record.write_text("".join(lines), encoding="utf-8", newline="\n")
        print(f"{version}: recorded {len(lines)} programs")
        return True
    with record.open(encoding="utf-8") as file:
        recorded = file.readlines()[:check]
    sys.stdout.writelines(difflib.unified_diff(recorded, lines, record.name, "this run", n=0))
    verdict = "match" if recorded == lines else "differ from"
    print(f"{version}: {check} programs {verdict} the record")
    return recorded == lines


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument(
        "releases", nargs="*", metavar="RELEASE", help=f"default: {' '.join(RELEASES)}"
    )
    parser.add_argument(
        "--check", type=int, metavar="N", help="compare the first N programs, and record nothing"
    )
    parser.add_argument(
        "--library-into", type=Path, metavar="DIR", help="unpack the library to DIR/RELEASE"
    )
    args = parser.parse_args()
    for version in args.releases:
        if version not in RELEASES:
            parser.error(f"unknown release {version}; choose from {', '.join(RELEASES)}")
    if args.check is not None and not 0 <= args.check <= PROGRAMS:
        parser.error(f"--check takes a number from 0 to {PROGRAMS}")

    try:
        results = [
            process(RELEASES[version], args.check, args.library_into)
            for version in args.releases or RELEASES
        ]
    except (ToolchainError, OSError, subprocess.TimeoutExpired) as error:
        print(error, file=sys.stderr)
        return 2
    return 0 if all(results) else 1


if __name__ == "__main__":
    sys.exit(main())
