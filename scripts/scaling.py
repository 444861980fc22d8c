#!/usr/bin/env python3
"""Measures how one search scales with threads, MPI ranks and boxes, and what checkpoints cost.

Give it the arguments of a search that ends, for example:

    scripts/scaling.py --mpi minimize data/problems/lj6_free.bch --abs-tol 1e-9 --rel-tol 0
"""

import argparse
import json
import os
import subprocess
import tempfile
import time
from dataclasses import dataclass
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent


@dataclass
class Run:
    seconds: float
    boxes: int
    queue: int | None
    megabytes: float


def measure(command: list[str]) -> Run:
    """The wall time of the whole command, and the peak memory of its largest process."""
    start = time.perf_counter()
    with tempfile.TemporaryFile() as output:
        child = subprocess.Popen([*command, "--json"], stdin=subprocess.DEVNULL, stdout=output)
        usage = os.wait4(child.pid, 0)[2]
        seconds = time.perf_counter() - start
        output.seek(0)
        text = output.read()
    if not text:
        raise SystemExit("no answer from: " + " ".join(command))
    answer = json.loads(text)
    search = answer.get("global", answer)
    return Run(seconds, search["boxes"], search.get("max_queue"), usage.ru_maxrss / 1024)


def show(name: str, run: Run, base: Run | None = None) -> None:
    cells = [name, f"{run.boxes:,}", f"{run.seconds:.1f}"]
    cells.append(f"{base.seconds / run.seconds:.2f}" if base else "")
    cells.append(f"{1e6 * run.seconds / run.boxes:.1f}")
    cells += [f"{run.queue:,}" if run.queue else "", f"{run.megabytes:.0f}"]
    print("| " + " | ".join(cells) + " |", flush=True)


def fastest(commands: dict[str, list[str]], repeats: int) -> dict[str, Run]:
    """Each command's fastest run. They take turns, so that a slow spell hits them alike."""
    rounds = [{name: measure(each) for name, each in commands.items()} for _ in range(repeats)]
    return {
        name: min((runs[name] for runs in rounds), key=lambda run: run.seconds) for name in commands
    }


def show_checkpoint_cost(halfway: list[str]) -> None:
    """Whole runs vary by more than checkpoints cost, so this resumes with no boxes left to do."""
    with tempfile.TemporaryDirectory() as folder:
        state, copy = Path(folder) / "state", Path(folder) / "copy"
        measure([*halfway, "--checkpoint", str(state)])
        idle = [*halfway, "--resume", str(state)]
        runs = fastest({"idle": idle, "saving": [*idle, "--checkpoint", str(copy)]}, 10)
        cost = runs["saving"].seconds - runs["idle"].seconds
        size = copy.stat().st_size / 1e6
    print(f"\nHalfway, a checkpoint has {size:.1f} MB and takes {cost:.3f} s.")


def build(mpi: bool) -> Path:
    subprocess.run([ROOT / "scripts" / "setup", *(["--mpi"] if mpi else [])], check=True)
    features = ["--features", "mpi"] if mpi else []
    subprocess.run(["cargo", "build", "--release", "--locked", *features], cwd=ROOT, check=True)
    return ROOT / os.environ.get("CARGO_TARGET_DIR", "target") / "release" / "taylorbound"


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("--mpi", action="store_true", help="also run single-threaded ranks")
    parser.add_argument("--workers", type=int, default=2, help="the threads, and the ranks")
    parser.add_argument("--repeats", type=int, default=3)
    parser.add_argument("--taylorbound", type=Path, help="the binary to time [default: build one]")
    parser.add_argument("search", nargs=argparse.REMAINDER, help="`minimize` or `certify --global`")
    options = parser.parse_args()
    if not options.search:
        parser.error("give the arguments of a search")
    search = [str(options.taylorbound or build(options.mpi)), *options.search]
    single, workers = [*search, "--threads", "1"], str(options.workers)

    commands = {"1 thread": single, f"{workers} threads": [*search, "--threads", workers]}
    if options.mpi:
        commands[f"{workers} ranks"] = ["mpirun", "-n", workers, *single]
    runs = fastest(commands, options.repeats)
    base = runs["1 thread"]
    print("| Run | Boxes | Seconds | Gain | µs a box | Longest queue | MB |")
    print("| --- " * 7 + "|")
    for name, run in runs.items():
        show(name, run, base)
    if options.search[0] != "minimize":
        return
    shares = {
        f"1/{share} of the boxes": [*single, "--max-boxes", str(max(1, base.boxes // share))]
        for share in [10, 100]
    }
    for name, run in fastest(shares, options.repeats).items():
        show(name, run)
    show_checkpoint_cost([*single, "--max-boxes", str(max(1, base.boxes // 2))])


if __name__ == "__main__":
    main()
