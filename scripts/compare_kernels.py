#!/usr/bin/env python3
"""Times the Taylor-model kernels beside DACE and MC++, in one run, and prints a table.

It installs daceypy and pymcpp into target/peer-tools if they are missing. Each time is the least of
20 samples, since other work on the machine only adds to it.
"""

import importlib.util
import json
import os
import subprocess
import sys
import timeit
from collections.abc import Callable
from pathlib import Path
from typing import Any

ROOT = Path(__file__).resolve().parent.parent
TARGET = ROOT / os.environ.get("CARGO_TARGET_DIR", "target")
SIZES = [(2, 10), (6, 5), (9, 5), (6, 10)]
OPERATIONS = ["product", "sqrt", "exp"]
Calls = list[Callable[[], Any]]


def ensure_peers() -> None:
    if all(importlib.util.find_spec(name) for name in ["daceypy", "pymcpp"]):
        return
    tools = TARGET / "peer-tools"
    if Path(sys.prefix) != tools:
        subprocess.run([sys.executable, "-m", "venv", tools], check=True)
    python = str(tools / "bin" / "python")
    subprocess.run([python, "-m", "pip", "install", "--quiet", "daceypy", "pymcpp"], check=True)
    os.execv(python, [python, *sys.argv])


def dace(variables: int, order: int) -> Calls:
    from daceypy import DA

    DA.init(order, variables)
    DA.setEps(0.0)
    total: Any = sum(0.05 * DA(k) / k for k in range(1, variables + 1))
    a, b = total.exp(), 1 / (total + 3)
    return [lambda: a * b, a.sqrt, a.exp]


def mcpp(variables: int, order: int) -> Calls:
    import pymcpp

    model = pymcpp.TModel(variables, order)
    side = pymcpp.Interval(-0.05, 0.05)
    total: Any = sum(pymcpp.TVar(model, k, side) / (k + 1) for k in range(variables))
    a, b = pymcpp.exp(total), 1 / (total + 3)
    # The variables do not keep their model alive, so each call must.
    return [
        lambda: (model, a * b),
        lambda: (model, pymcpp.sqrt(a)),
        lambda: (model, pymcpp.exp(a)),
    ]


def microseconds(call: Callable[[], Any]) -> float:
    timer = timeit.Timer(call)
    count = max(1, int(0.02 / timer.timeit(1)))
    return 1e6 * min(timer.repeat(20, count)) / count


def time_peer(peer: Callable[[int, int], Calls], variables: int, order: int) -> list[float]:
    """Python's own cost is taken as that of the same calls in one variable at order 1."""
    overhead = [microseconds(call) for call in peer(1, 1)]
    return [microseconds(call) - extra for call, extra in zip(peer(variables, order), overhead)]


def own_time(group: str, name: str) -> float:
    folder = TARGET / "criterion" / group / name / "new"
    sample = json.loads((folder / "sample.json").read_text())
    least = min(time / count for time, count in zip(sample["times"], sample["iters"]))
    models = json.loads((folder / "benchmark.json").read_text())["throughput"]["Elements"]
    return float(least / models / 1000)


def main() -> None:
    ensure_peers()
    subprocess.run([ROOT / "scripts" / "setup"], check=True)
    print(
        "Microseconds for one model. The last two columns divide the faster peer's time by ours.\n"
    )
    print(
        "| Variables, order | Operation | DACE | MC++ | Single | Batched | Single gain | Batched gain |"
    )
    print("| --- " * 8 + "|")
    for variables, order in SIZES:
        group = f"kernels_{variables}_{order}"
        bench = ["cargo", "bench", "--quiet", "--bench", "kernels", "--", group]
        subprocess.run(bench, cwd=ROOT, check=True, stdout=subprocess.DEVNULL)
        peers = zip(time_peer(dace, variables, order), time_peer(mcpp, variables, order))
        for operation, theirs in zip(OPERATIONS, peers):
            ours = [own_time(group, f"{kind}_{operation}") for kind in ["single", "batched"]]
            times = [f"{time:.3g}" if time < 1000 else f"{time:.0f}" for time in [*theirs, *ours]]
            gains = [f"{min(theirs) / time:.1f}" for time in ours]
            print("| " + " | ".join([f"{variables}, {order}", operation, *times, *gains]) + " |")


if __name__ == "__main__":
    main()
