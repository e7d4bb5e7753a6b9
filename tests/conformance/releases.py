"""What differs between the recorded releases of EO."""

from dataclasses import dataclass

import grammar


@dataclass(frozen=True)
class Release:
    version: str
    # The goals of the Maven plugin between `register` and `transpile`.
    goals: tuple[str, ...]
    # The rules for the part of the library that releases spell differently.
    library: list[str]
    # The library objects that need an alias, by package.
    packages: dict[str, str]
    # The Java packages whose classes are incomplete in the runtime's jar.
    broken: tuple[str, ...] = ()
    # Whether Maven can set the plugin's cache folder.
    movable_cache: bool = True


_LONG_PACKAGES = {
    "org.eolang.math": "numbers real",
    "org.eolang.structs": "list",
    "org.eolang.txt": "sprintf text",
}
_SHORT_PACKAGES = {
    "ms": "abs mod numbers pow",
    "ss": "list mapped reduced",
    "tt": "at contains index-of joined repeated split sprintf starts-with trimmed up-cased",
}

RELEASES = {
    release.version: release
    for release in (
        Release(
            "0.60.0",
            ("parse", "lint"),
            grammar.LIBRARY_OF_FUNCTIONS,
            _SHORT_PACKAGES,
            # The jar lacks their inner classes, so their objects fail to load.
            broken=("org/eolang/EOms/", "org/eolang/EOss/", "org/eolang/EOtt/"),
        ),
        Release("0.51.6", ("parse", "shake", "lint"), grammar.LIBRARY_OF_METHODS, _LONG_PACKAGES),
        Release(
            "0.40.3",
            ("parse", "optimize", "shake", "verify"),
            grammar.LIBRARY_OF_METHODS,
            _LONG_PACKAGES,
            movable_cache=False,
        ),
    )
}
