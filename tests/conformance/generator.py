"""Draws small EO programs from the grammar."""

import random
import re
from dataclasses import dataclass

import grammar
from releases import Release

# Older compilers demand a comment of 64 characters or more.
_COMMENT = "# A generated program that compares an evaluator with the real compiler of EO."
_HOLE = re.compile(r"<([a-z][^<>]*)>")
_STRING = re.compile(r'"[^"]*"')
_GROUP = re.compile(r"\([^()]*\)")

# Every ten programs in a row have each of these themes, so a short check meets them all.
_THEMES = (
    "atoms",
    "objects",
    "library",
    "memory",
    "runaway",
    "errors",
    "recursion",
    "library",
    "atoms",
    "mixed",
)
_RULES = {
    "objects": grammar.OBJECTS,
    "memory": grammar.MEMORY,
    "runaway": grammar.RUNAWAY,
    "errors": grammar.ERRORS,
    "recursion": grammar.RECURSION,
}


@dataclass(frozen=True)
class Program:
    name: str
    library: bool
    source: str


def generate(release: Release, number: int) -> Program:
    """Draw one program. Its number is the seed, so it is alike in all releases."""
    theme = _THEMES[(number - 1) % len(_THEMES)]
    # Rules take turns within a theme, so that none is left out.
    turn = sum(_THEMES[earlier % len(_THEMES)] == theme for earlier in range(number - 1))
    draft = _Draft(random.Random(number))
    if theme == "atoms":
        result = draft.expression("any", 4, [])
    elif theme == "mixed":
        result = draft.mixture()
    else:
        rules = grammar.LIBRARY + release.library if theme == "library" else _RULES[theme]
        result = draft.apply(rules[turn % len(rules)], 1, [])

    name = f"p{number}"
    body = "".join(f"  {line}\n" for line in [*draft.attributes, f"{result} > @"])
    source = f"{_aliases(release, body)}{_COMMENT}\n[] > {name}\n{body}"
    return Program(name, theme == "library", source)


class _Draft:
    """One program in the making: its dice, and the attributes that its rules have added."""

    def __init__(self, dice: random.Random) -> None:
        self.dice = dice
        self.attributes: list[str] = []
        self.suffix = 0

    def expression(self, sort: str, depth: int, variables: list[str]) -> str:
        if depth > 0 and sort in grammar.BASIC:
            below = depth - 1 if sort == "any" else self.dice.randrange(depth // 2, depth)
            return self.apply(self.dice.choice(grammar.BASIC[sort]), below, variables)
        if sort == "number" and variables and self.dice.random() < 0.7:
            return self.dice.choice(variables)
        return self.apply(self.dice.choice(grammar.LITERALS[sort]), 0, variables)

    def mixture(self) -> str:
        rules = grammar.OBJECTS + grammar.MEMORY + grammar.ERRORS + grammar.RECURSION
        left, right = (_operand(self.apply(rule, 0, [])) for rule in self.dice.sample(rules, 2))
        return f"{left}.{self.dice.choice(['plus', 'minus', 'times', 'gt'])} {right}"

    def apply(self, rule: str, depth: int, variables: list[str]) -> str:
        """Fill the holes of a rule, keep its attributes, and return its expression."""

        def fill(hole: re.Match[str]) -> str:
            sort, *bound = hole[1].split()
            filled = self.expression(sort, depth, variables + bound)
            alone = re.fullmatch(r" *<[^<>]*>( > \S+)?", hole.string)
            return filled if alone else _operand(filled)

        if "#" in rule:
            self.suffix += 1
        lines = rule.replace("#", str(self.suffix)).split("\n")
        result, *attributes = (_HOLE.sub(fill, line) for line in lines)
        self.attributes += attributes
        return result


def _operand(expression: str) -> str:
    """Add parentheses only where they are needed: the compiler rejects redundant ones."""
    outline = _STRING.sub("_", expression)
    while _GROUP.search(outline):
        outline = _GROUP.sub("_", outline)
    return f"({expression})" if " " in outline else expression


def _aliases(release: Release, body: str) -> str:
    used = set(re.findall(r"(?<![\w.-])[a-z][\w-]*", _STRING.sub("", body)))
    lines = [
        f"+alias {package}.{name}\n"
        for package, names in release.packages.items()
        for name in names.split()
        if name in used
    ]
    return "".join(lines) + "\n" if lines else ""
