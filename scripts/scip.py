"""Runs SCIP on one `.nl` file, through pyscipopt, and prints its answer as JSON.

The time is that of reading and solving alone, so SCIP does not pay for starting Python.
"""

import json
import sys
import time

from pyscipopt import Model


def main() -> None:
    path, abs_tol, rel_tol, limit = sys.argv[1:]
    model = Model()
    model.hideOutput()
    # It keeps its wall clock. Reading its CPU clock is a system call, which can double its time.
    model.setParams({"limits/time": float(limit), "lp/threads": 1})
    model.setParams({"limits/absgap": float(abs_tol), "limits/gap": float(rel_tol)})
    start = time.process_time()
    model.readProblem(path)
    model.optimize()
    seconds = time.process_time() - start
    answer = {
        "solved": model.getStatus() in ("optimal", "gaplimit", "infeasible"),
        "ends": sorted([model.getDualbound(), model.getPrimalbound()]),
        "boxes": model.getNTotalNodes(),
        "seconds": seconds,
    }
    print(json.dumps(answer))


if __name__ == "__main__":
    main()
