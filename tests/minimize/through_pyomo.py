"""Three models through `SolverFactory("taylorbound")`, which must be on the path."""

import math

import pyomo.environ as pyo
from pyomo.opt import TerminationCondition

solver = pyo.SolverFactory("taylorbound")
assert solver.available() and solver.version()


def disc(square):
    model = pyo.ConcreteModel()
    model.x = pyo.Var(bounds=(0.25, 2))
    model.y = pyo.Var(bounds=(0, None))
    model.k = pyo.Var(domain=pyo.Integers, bounds=(0, 9))
    model.area = pyo.Expression(expr=model.x * model.y)
    model.inside = pyo.Constraint(expr=model.x**2 + model.y**2 <= square)
    model.total = pyo.Constraint(expr=(1, model.x + model.k, 3.5))
    model.gain = pyo.Objective(expr=model.area + 2 * model.k, sense=pyo.maximize)
    model.lower_bound = pyo.Suffix(direction=pyo.Suffix.IMPORT)
    model.upper_bound = pyo.Suffix(direction=pyo.Suffix.IMPORT)
    return model


model = disc(2)
result = solver.solve(model, options={"abs_tol": 1e-9, "rel_tol": 0})
assert result.solver.termination_condition == TerminationCondition.optimal
lower, upper = model.lower_bound[model.gain], model.upper_bound[model.gain]
assert lower <= 6 + math.sqrt(1.75) / 2 <= upper <= lower + 1e-9
assert model.k.value == 3 and abs(model.x.value - 0.5) < 1e-6

result = solver.solve(disc(0.01), load_solutions=False)
assert result.solver.termination_condition == TerminationCondition.infeasible

# Thomson's problem with 30 charges is far out of reach.
model = pyo.ConcreteModel()
model.p = pyo.Var(range(30), range(3), bounds=(-1, 1))
model.sphere = pyo.Constraint(
    range(30), rule=lambda m, i: sum(m.p[i, k] ** 2 for k in range(3)) <= 1
)
model.energy = pyo.Objective(
    expr=sum(
        sum((model.p[i, k] - model.p[j, k]) ** 2 for k in range(3)) ** -0.5
        for i in range(30)
        for j in range(i)
    )
)
result = solver.solve(model, options={"time_limit": 1}, load_solutions=False)
assert result.solver.termination_condition == TerminationCondition.maxIterations
assert "time limit" in result.solver.message
