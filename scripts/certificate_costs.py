#!/usr/bin/env python3
"""Measures what certificates cost: their size, the time to write one, and the time to check it.

Times are the CPU seconds of the whole process, on one thread, as the least of a few runs. A search
that reaches the limit of boxes still writes a certificate, of the bounds that it has reached.
"""

import argparse
import json
import math
import statistics
import tempfile
from pathlib import Path

from benchmark import built_binary, problem_files
from solvers import timed

# Only a hang takes this long, since searches are limited by their boxes.
LONGEST_SECONDS = 600


def arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("problems", type=Path, nargs="+", help="folders of problems, or files")
    parser.add_argument("--taylorbound", type=Path, help="the binary to time [default: build one]")
    parser.add_argument("--reference", action="store_true", help="check with --reference")
    parser.add_argument("--max-boxes", type=int, default=100_000)
    parser.add_argument("--repeats", type=int, default=5)
    parser.add_argument("--flags", default="", help="more flags for `minimize`, as one word")
    return parser.parse_args()


def measure(path: Path, options: argparse.Namespace) -> tuple[float, float, float]:
    """Prints a row, and returns the bytes per box and the two ratios to the plain search."""

    def run(*words: object) -> tuple[str, float]:
        command = [str(word) for word in (options.taylorbound, *words, "--threads", 1)]
        return timed(command, 1, LONGEST_SECONDS)

    search = ["minimize", path, "--json", "--max-boxes", options.max_boxes, *options.flags.split()]
    with tempfile.TemporaryDirectory() as folder:
        certificate = Path(folder) / "certificate"
        plain = writing = checking = math.inf
        # They take turns, since the machine's speed drifts.
        for _ in range(options.repeats):
            plain = min(plain, run(*search)[1])
            answer, seconds = run(*search, "--certificate", certificate)
            writing = min(writing, seconds)
            verdict, seconds = run("check", certificate, *["--reference"] * options.reference)
            checking = min(checking, seconds)
        size = certificate.stat().st_size
    if not verdict.startswith("valid"):
        raise SystemExit(f"{path}: {verdict}")
    boxes = max(json.loads(answer)["boxes"], 1)
    print(f"| {path.stem} | {boxes} | {size} | {plain:.4f} | {writing:.4f} | {checking:.4f} |")
    return size / boxes, writing / plain, checking / plain


def main() -> None:
    options = arguments()
    options.taylorbound = options.taylorbound or built_binary()
    print("| Problem | Boxes | Bytes | Search | With a certificate | Check |\n" + "| --- " * 6 + "|")
    rows = [measure(path, options) for path in problem_files(options.problems)]
    size, writing, checking = (statistics.geometric_mean(column) for column in zip(*rows))
    print(f"\nGeometric means: {size:.1f} bytes a box. Beside the plain search, ", end="")
    print(f"one with a certificate takes {writing:.2f} times as long, and the check {checking:.2f}.")


if __name__ == "__main__":
    main()
