"""Runs one solver on one file, and reads its answer."""

import argparse
import json
import math
import re
import resource
import subprocess
import sys
import tempfile
from dataclasses import dataclass
from pathlib import Path

# A run longer than this is not repeated.
LONG_RUN = 0.5


@dataclass
class Result:
    solved: bool
    lower: float
    upper: float
    boxes: int
    seconds: float
    # How many solutions of a system are proved.
    solutions: int = 0
    # The share by which its ends may be wrong. ibexopt prints 12 digits.
    doubt: float = 1e-11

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


def run_minimize(path: Path, options: argparse.Namespace) -> Result:
    command = [options.taylorbound, "minimize", path, "--json", "--threads", 1]
    command += ["--abs-tol", options.abs_tol, "--rel-tol", options.rel_tol]
    command += ["--time-limit", options.time_limit]
    if options.relax_constraints is None:
        command += ["--relax-equalities", options.relax_equalities]
    else:
        command += ["--relax-constraints", options.relax_constraints]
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


def run_scip(path: Path, options: argparse.Namespace) -> Result:
    command = [sys.executable, Path(__file__).with_name("scip.py"), path]
    command += [options.abs_tol, options.rel_tol, options.time_limit]
    best = Result(False, -math.inf, math.inf, 0, math.inf)
    for _ in range(options.repeats):
        output, _ = timed([str(word) for word in command], 1, options.time_limit)
        if not output.endswith("}\n"):
            break
        answer = json.loads(output.splitlines()[-1])
        if answer["seconds"] < best.seconds:
            lower, upper = (end if abs(end) < 1e20 else end * math.inf for end in answer["ends"])
            # It lets each constraint be off by 1e-6, which can move the optimum further.
            best = Result(answer["solved"], lower, upper, answer["boxes"], answer["seconds"], 0, 1e-4)
        if best.seconds > LONG_RUN:
            break
    return best


def run_solve(path: Path, options: argparse.Namespace) -> Result:
    command = [options.taylorbound, "solve", path, "--json", "--threads", 1]
    command += ["--time-limit", options.time_limit]
    output, seconds = timed([str(word) for word in command], options.repeats, options.time_limit)
    if not output:
        return Result(False, 0, 0, 0, seconds)
    answer = json.loads(output)
    solved = answer["status"] in ("proved", "infeasible")
    solutions = sum(solution["unique"] for solution in answer["solutions"])
    return Result(solved, 0, 0, answer["boxes"], seconds, solutions)


def run_ibexsolve(path: Path, options: argparse.Namespace) -> Result:
    with tempfile.TemporaryDirectory() as folder:
        command = [options.ibexsolve, "-t", options.time_limit, "-e", 1e-7]
        command += ["-o", Path(folder) / "result.cov", path]
        output, seconds = timed(
            [str(word) for word in command], options.repeats, options.time_limit
        )

    def count(what: str) -> int:
        found = re.search(rf"number of {what}:\s*(\d+)", output)
        return int(found[1]) if found else 0

    solved = "solving successful" in output or "infeasible problem" in output
    return Result(solved, 0, 0, count("cells"), seconds, count("solution boxes"))
