"""Compiles and runs programs with a real release of EO."""

import os
import shutil
import subprocess
import zipfile
from pathlib import Path

from generator import Program
from releases import Release

_HERE = Path(__file__).parent
_LIBRARY = "EO-SOURCES/"
# Where Maven would put them: 0.51 looks for an object's class here, not on the class path.
_CLASSES = "target/classes"
_SECONDS_TO_RUN = 120

# The runtime rewraps a StackOverflowError until nothing tells it from another error, and
# takes long to do so. The JVM stops at the first one instead.
_JAVA = (
    "java",
    "-Xss1m",
    "-XX:+UnlockDiagnosticVMOptions",
    "-XX:AbortVMOnException=java.lang.StackOverflowError",
    "-XX:-CreateCoredumpOnCrash",
    "-XX:TieredStopAtLevel=1",
    "-XX:+UseSerialGC",
    "-Dfile.encoding=UTF-8",
    "-Duser.language=en",
    "-Duser.country=US",
)
_OVERFLOW = "Saw java.lang.StackOverflowError"


class ToolchainError(Exception):
    """A tool failed in a way that is not the outcome of a program."""


class Toolchain:
    """One release of the compiler, working in an empty folder."""

    def __init__(self, release: Release, folder: Path) -> None:
        self.release = release
        self.folder = folder
        self.runtime = folder / "eo-runtime.jar"
        self.classpath = os.pathsep.join([_CLASSES, self.runtime.name])
        shutil.copy(_HERE / "pom.xml", folder)
        self._download("jar")

    def unpack_library(self, target: Path) -> int:
        """Write the sources that the runtime's jar holds, and count them."""
        with zipfile.ZipFile(self.runtime) as jar:
            sources = [
                entry
                for entry in jar.infolist()
                if entry.filename.startswith(_LIBRARY) and entry.filename.endswith(".eo")
            ]
            for entry in sources:
                entry.filename = entry.filename.removeprefix(_LIBRARY)
                jar.extract(entry, target)
        return len(sources)

    def compile(self, programs: list[Program]) -> None:
        sources = self.folder / "src/main/eo"
        sources.mkdir(parents=True)
        # A jar that holds the library's sources has classes only for its atoms.
        self.unpack_library(sources)
        for program in programs:
            (sources / f"{program.name}.eo").write_text(program.source, encoding="utf-8")
        goals = [f"eo:{goal}" for goal in ("register", *self.release.goals, "transpile")]
        # The cache in the home folder would let one run answer for the next.
        cache = [f"-Deo.cache={self.folder / 'cache'}"] if self.release.movable_cache else []
        self._maven(*goals, *cache)

        self._place_atoms()
        java = self.folder / "target/generated-sources"
        if self.release.broken:
            self._unpack_broken_packages(java)
        generated = sorted(java.rglob("*.java"))
        javac = ("javac", "-encoding", "UTF-8", "-proc:none", "-d", _CLASSES)
        javac_with_runtime = (*javac, "-cp", self.classpath)
        self._call(*javac_with_runtime, *(str(p.relative_to(self.folder)) for p in generated))
        self._call(*javac_with_runtime, "-Xlint:all", "-Werror", str(_HERE / "Driver.java"))

    def run(self, program: Program) -> dict[str, str]:
        """Dataize a program in a JVM of its own, so that no state reaches the next."""
        done = subprocess.run(
            [*_JAVA, "-cp", self.classpath, "Driver", program.name],
            cwd=self.folder,
            capture_output=True,
            encoding="utf-8",
            errors="replace",
            timeout=_SECONDS_TO_RUN,
            check=False,
        )
        match done.stdout.split():
            case ["value", data]:
                return {"outcome": "value", "bytes": data}
            case ["value"]:
                return {"outcome": "value", "bytes": "--"}
            case ["error"]:
                return {"outcome": "error"}
        if _OVERFLOW in done.stdout:
            return {"outcome": "overflow"}
        raise ToolchainError(f"{program.name} has no outcome:\n{done.stdout}{done.stderr}")

    def _place_atoms(self) -> None:
        """Put the classes of the runtime's atoms beside the programs', as `eo:place` does."""
        with zipfile.ZipFile(self.runtime) as jar:
            names = [name for name in jar.namelist() if name.startswith("EOorg/")]
            jar.extractall(self.folder / _CLASSES, names)

    def _unpack_broken_packages(self, target: Path) -> None:
        """Take their Java from the release's own jar of sources, to compile it again."""
        self._download("jar:sources")
        with zipfile.ZipFile(self.folder / "eo-runtime-sources.jar") as jar:
            names = [name for name in jar.namelist() if name.startswith(self.release.broken)]
            jar.extractall(target, names)

    def _download(self, kind: str) -> None:
        artifact = f"org.eolang:eo-runtime:{self.release.version}:{kind}"
        self._maven("dependency:copy", f"-Dartifact={artifact}")

    def _maven(self, *arguments: str) -> None:
        self._call("mvn", "--batch-mode", f"-Deo.release={self.release.version}", *arguments)

    def _call(self, *command: str) -> None:
        done = subprocess.run(
            command,
            cwd=self.folder,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            encoding="utf-8",
            errors="replace",
            check=False,
        )
        if done.returncode != 0:
            raise ToolchainError(f"{command[0]} failed:\n{done.stdout}")
