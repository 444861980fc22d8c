#!/usr/bin/env python3
"""Counts the code in each row of the reading order in docs/trust.md, and writes the counts there.

Tests, comments and blank lines are not counted.
"""

import re
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
ROW = re.compile(r"^(\| \d+ \| [^|]* \| ([^|]*) \|) [\d,]* \|$", re.MULTILINE)


def lines_of_code(path: Path) -> int:
    if path.is_dir():
        return sum(lines_of_code(inner) for inner in path.iterdir())
    if path.stem in ("tests", "testing"):
        return 0
    code = path.read_text().split("#[cfg(test)]\nmod tests {")[0]
    return sum(1 for line in code.splitlines() if line.strip() and not line.strip().startswith("//"))


def paths(cell: str) -> list[Path]:
    """The files and folders in backquotes. A name without a folder is beside the one before it."""
    found: list[Path] = []
    for name in re.findall(r"`([^`]+)`", cell):
        found.append(ROOT / "src" / name if "/" in name else found[-1].parent / name)
    return found


def recount(row: re.Match[str]) -> str:
    return f"{row[1]} {sum(lines_of_code(path) for path in paths(row[2])):,} |"


def main() -> None:
    page = ROOT / "docs" / "trust.md"
    page.write_text(ROW.sub(recount, page.read_text()))


if __name__ == "__main__":
    main()
