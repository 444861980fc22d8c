#!/usr/bin/env python3
"""Runs `minimize` or `solve` on every problem in a folder, beside a peer if given one.

It prints a table, and can draw a performance profile. Times are the CPU seconds of the whole
process, on one thread, as the least of a few runs.
"""

import argparse
import math
import subprocess
from collections.abc import Callable
from pathlib import Path

from performance_profile import draw
from solvers import Result, run_ibexopt, run_ibexsolve, run_minimize, run_scip, run_solve

ROOT = Path(__file__).resolve().parent.parent
OURS = "taylorbound"

Runner = Callable[[Path, argparse.Namespace], Result]


def arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("problems", type=Path, nargs="+", help="folders of problems, or files")
    parser.add_argument("--solve", action="store_true", help="find all solutions of each system")
    parser.add_argument("--ibexopt", type=Path, help="an ibexopt binary to run beside `minimize`")
    parser.add_argument("--ibexsolve", type=Path, help="an ibexsolve binary to run beside `solve`")
    parser.add_argument("--scip", action="store_true", help="run pyscipopt beside `minimize`")
    parser.add_argument("--taylorbound", type=Path, help="the binary to time [default: build one]")
    parser.add_argument("--profile", type=Path, help="write a performance profile to this SVG file")
    parser.add_argument("--abs-tol", type=float, default=1e-6)
    parser.add_argument("--rel-tol", type=float, default=1e-6)
    parser.add_argument("--relax-equalities", type=float, default=1e-8)
    parser.add_argument("--relax-constraints", type=float, help="in place of the last, for ours")
    parser.add_argument("--time-limit", type=float, default=20)
    parser.add_argument("--repeats", type=int, default=5)
    return parser.parse_args()


def runners(options: argparse.Namespace) -> dict[str, Runner]:
    peers: dict[str, Runner] = (
        {"ibexsolve": run_ibexsolve}
        if options.solve
        else {"ibexopt": run_ibexopt, "scip": run_scip}
    )
    ours: dict[str, Runner] = {OURS: run_solve if options.solve else run_minimize}
    return ours | {name: run for name, run in peers.items() if getattr(options, name)}


def agree(ours: Result, theirs: Result) -> bool:
    """Whether the enclosures meet, and neither has more solutions than the other rules out."""
    slack = theirs.doubt * max(1.0, min(abs(ours.upper), 1e300))
    meet = ours.lower <= theirs.upper + slack and theirs.lower <= ours.upper + slack
    pairs = [(ours, theirs), (theirs, ours)]
    has_more = any(one.solved and other.solutions > one.solutions for one, other in pairs)
    return (meet or ours.lower > ours.upper) and not has_more


def summarize(results: dict[str, list[Result]]) -> None:
    print()
    for solver, each in results.items():
        print(f"{solver} solves {sum(result.solved for result in each)} of {len(each)}.")
    for peer in list(results)[1:]:
        pairs = list(zip(results[OURS], results[peer]))
        only = sum(theirs.solved and not ours.solved for ours, theirs in pairs)
        print(f"Only {peer} solves {only}.")
        logs = [
            math.log(theirs.seconds / ours.seconds)
            for ours, theirs in pairs
            if ours.solved and theirs.solved
        ]
        if logs:
            gain = math.exp(sum(logs) / len(logs))
            print(f"On the {len(logs)} that both solve, its time over ours is {gain:.1f},", end=" ")
            print("as a geometric mean.")


def problem_files(given: list[Path]) -> list[Path]:
    def inside(folder: Path) -> list[Path]:
        return sorted(path for path in folder.iterdir() if path.suffix in (".bch", ".nl"))

    paths = [path for each in given for path in (inside(each) if each.is_dir() else [each])]
    if not paths:
        raise SystemExit("there are no .bch or .nl files there")
    return paths


def built_binary() -> Path:
    subprocess.run([ROOT / "scripts" / "run", "--version"], check=True, stdout=subprocess.DEVNULL)
    return ROOT / "target" / "release" / "taylorbound"


def main() -> None:
    options = arguments()
    paths = problem_files(options.problems)
    options.taylorbound = options.taylorbound or built_binary()
    solvers = runners(options)
    head = ["Problem", "Solved", "Boxes", "Seconds"]
    head += ["Solutions"] if options.solve else ["Lower", "Upper"]
    for peer in list(solvers)[1:]:
        head += [f"{peer}: solved", "Boxes", "Seconds", "Answers agree"]
    print("| " + " | ".join(head) + " |\n" + "| --- " * len(head) + "|")
    results: dict[str, list[Result]] = {solver: [] for solver in solvers}
    for path in paths:
        for solver, run in solvers.items():
            results[solver].append(run(path, options))
        ours, *peers = (each[-1] for each in results.values())
        row = [path.stem, *ours.cells()]
        row += [str(ours.solutions)] if options.solve else [repr(ours.lower), repr(ours.upper)]
        for theirs in peers:
            row += [*theirs.cells(), "yes" if agree(ours, theirs) else "NO"]
        print("| " + " | ".join(row) + " |", flush=True)
    summarize(results)
    if options.profile:
        times = {
            solver: [r.seconds if r.solved else math.inf for r in each]
            for solver, each in results.items()
        }
        options.profile.write_text(draw(times), encoding="utf-8")


if __name__ == "__main__":
    main()
