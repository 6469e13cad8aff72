"""Checks that each header of the library compiles alone. The arguments are a scratch folder and Clang's command.

A few headers are precompiled, and each other one is compiled on top of the largest of those that it includes. So it
sees nothing but its own includes, and most of the library is parsed only a few times.
"""

import re
import subprocess
import sys
from functools import cache
from pathlib import Path

INCLUDE = Path(__file__).resolve().parents[1] / "include"
SCRATCH, COMPILER = Path(sys.argv[1]), sys.argv[2:]
PRECOMPILED = 12


def text_of(header: str) -> str:
    return (INCLUDE / header).read_text()


@cache
def reached_from(header: str) -> frozenset[str]:
    """By the includes that stand before any code or condition."""
    head = re.split(r"^(?:#if|namespace)", text_of(header), flags=re.MULTILINE)[0]
    direct = re.findall(r"^#include <(ttkin/\S+)>", head, re.MULTILINE)
    return frozenset(direct).union(*map(reached_from, direct))


@cache
def size_of(header: str) -> int:
    return sum(len(text_of(part)) for part in reached_from(header) | {header})


def base_of(header: str, bases: list[str]) -> str | None:
    return max((base for base in bases if base in reached_from(header)), key=size_of, default=None)


def choose_bases(headers: list[str]) -> list[str]:
    """One by one, those that spare the most text."""
    def spared(bases: list[str]) -> int:
        return sum(size_of(base) for header in headers if header not in bases and (base := base_of(header, bases)))

    chosen: list[str] = []
    for _ in range(PRECOMPILED):
        chosen.append(max(headers, key=lambda header: spared([*chosen, header])))
    return chosen


def precompiled(header: str) -> str:
    return str(SCRATCH / f"{header.replace('/', '_')}.pch")


def check(header: str, *flags: str) -> None:
    if subprocess.run([*COMPILER, *flags, "-"], input=f"#include <{header}>\n", text=True).returncode:
        sys.exit(f"{header} does not compile alone")


def main() -> None:
    headers = sorted(path.relative_to(INCLUDE).as_posix() for path in INCLUDE.rglob("*.hpp"))
    bases = choose_bases(headers)
    for header in ["Eigen/Core", *bases]:
        check(header, "-fpch-instantiate-templates", "-o", precompiled(header), "-x", "c++-header")
    for header in headers:
        if header not in bases:
            base = base_of(header, bases) or "Eigen/Core"
            check(header, "-fsyntax-only", "-include-pch", precompiled(base), "-x", "c++")


if __name__ == "__main__":
    main()
