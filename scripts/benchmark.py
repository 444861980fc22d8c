#!/usr/bin/env python3
"""Runs `minimize` on every Minibex file in a folder, beside ibexopt if given one.

It prints a table, and can draw a performance profile. Times are the CPU seconds of the whole
process, on one thread, as the least of a few runs.
"""

import argparse
import json
import math
import re
import resource
import subprocess
import tempfile
from dataclasses import dataclass
from pathlib import Path

from performance_profile import draw

ROOT = Path(__file__).resolve().parent.parent
# A run longer than this is not repeated.
LONG_RUN = 0.5


@dataclass
class Result:
    solved: bool
    lower: float
    upper: float
    boxes: int
    seconds: float

    def cells(self) -> list[str]:
        return ["yes" if self.solved else "no", str(self.boxes), f"{self.seconds:.4f}"]


def timed(command: list[str], repeats: int, limit: float) -> tuple[str, float]:
    """The command's output and its least CPU time."""

    def used() -> float:
        usage = resource.getrusage(resource.RUSAGE_CHILDREN)
        return usage.ru_utime + usage.ru_stime

    output, least = "", math.inf
    for _ in range(repeats):
        before = used()
        try:
            output = subprocess.run(
                command, capture_output=True, text=True, timeout=10 * limit + 10, check=False
            ).stdout
        except subprocess.TimeoutExpired:
            output = ""
        least = min(least, used() - before)
        if least > LONG_RUN:
            break
    return output, least


def run_ours(path: Path, options: argparse.Namespace) -> Result:
    command = [options.taylorbound, "minimize", path, "--json", "--threads", 1]
    command += ["--abs-tol", options.abs_tol, "--rel-tol", options.rel_tol]
    command += ["--relax-equalities", options.relax_equalities, "--time-limit", options.time_limit]
    output, seconds = timed([str(word) for word in command], options.repeats, options.time_limit)
    if not output:
        return Result(False, -math.inf, math.inf, 0, seconds)
    answer = json.loads(output)
    lower, upper = (float(end) for end in answer["optimum"])
    return Result(
        answer["status"] in ("proved", "infeasible"), lower, upper, answer["boxes"], seconds
    )


def run_ibexopt(path: Path, options: argparse.Namespace) -> Result:
    with tempfile.TemporaryDirectory() as folder:
        command = [
            options.ibexopt,
            "-a",
            options.abs_tol,
            "-r",
            options.rel_tol,
            "-t",
            options.time_limit,
        ]
        exact = options.relax_equalities == 0
        command += ["--rigor", "--eps-h", 1e-13] if exact else ["--eps-h", options.relax_equalities]
        command += ["-o", Path(folder) / "result.cov", path]
        output, seconds = timed(
            [str(word) for word in command], options.repeats, options.time_limit
        )
    ends = re.search(r"f\* in\s*\[([^,]+),([^\]]+)\]", output)
    cells = re.search(r"number of cells:\s*(\d+)", output)
    lower, upper = (float(ends[1]), float(ends[2])) if ends else (-math.inf, math.inf)
    solved = "optimization successful" in output or "infeasible problem" in output
    return Result(solved, lower, upper, int(cells[1]) if cells else 0, seconds)


def arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("problems", type=Path, nargs="+", help="folders of .bch files, or files")
    parser.add_argument("--ibexopt", type=Path, help="an ibexopt binary to run beside")
    parser.add_argument("--taylorbound", type=Path, help="the binary to time [default: build one]")
    parser.add_argument("--profile", type=Path, help="write a performance profile to this SVG file")
    parser.add_argument("--abs-tol", type=float, default=1e-6)
    parser.add_argument("--rel-tol", type=float, default=1e-6)
    parser.add_argument("--relax-equalities", type=float, default=1e-8)
    parser.add_argument("--time-limit", type=float, default=20)
    parser.add_argument("--repeats", type=int, default=5)
    return parser.parse_args()


def summarize(results: dict[str, list[Result]]) -> None:
    print()
    for solver, each in results.items():
        print(f"{solver} solves {sum(result.solved for result in each)} of {len(each)}.")
    pairs = zip(results["taylorbound"], results.get("ibexopt", []))
    logs = [
        math.log(theirs.seconds / ours.seconds)
        for ours, theirs in pairs
        if ours.solved and theirs.solved
    ]
    if logs:
        gain = math.exp(sum(logs) / len(logs))
        print(
            f"On the {len(logs)} that both solve, the geometric mean of ibexopt's time over ours is {gain:.1f}."
        )


def problem_files(given: list[Path]) -> list[Path]:
    paths = [
        path for each in given for path in (sorted(each.glob("*.bch")) if each.is_dir() else [each])
    ]
    if not paths:
        raise SystemExit("there are no .bch files there")
    return paths


def built_binary() -> Path:
    subprocess.run([ROOT / "scripts" / "run", "--version"], check=True, stdout=subprocess.DEVNULL)
    return ROOT / "target" / "release" / "taylorbound"


def main() -> None:
    options = arguments()
    paths = problem_files(options.problems)
    options.taylorbound = options.taylorbound or built_binary()
    runners = {"taylorbound": run_ours} | ({"ibexopt": run_ibexopt} if options.ibexopt else {})
    head = ["Problem", "Solved", "Boxes", "Seconds"]
    head += (
        ["ibexopt: solved", "Boxes", "Seconds", "Enclosures meet"]
        if options.ibexopt
        else ["Lower", "Upper"]
    )
    print("| " + " | ".join(head) + " |\n" + "| --- " * len(head) + "|")
    results: dict[str, list[Result]] = {solver: [] for solver in runners}
    for path in paths:
        row = [path.stem]
        for solver, run in runners.items():
            results[solver].append(run(path, options))
            row += results[solver][-1].cells()
        ours = results["taylorbound"][-1]
        if options.ibexopt:
            theirs = results["ibexopt"][-1]
            # ibexopt prints 12 digits.
            slack = 1e-11 * max(1.0, min(abs(ours.upper), 1e300))
            meet = ours.lower <= theirs.upper + slack and theirs.lower <= ours.upper + slack
            row.append("yes" if meet or ours.lower > ours.upper else "NO")
        else:
            row += [repr(ours.lower), repr(ours.upper)]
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
