#!/usr/bin/env python3
"""The least metal for whole cans that hold 10 litres, from Pyomo. taylorbound must be on the path."""

import math

import pyomo.environ as pyo

model = pyo.ConcreteModel()
model.radius = pyo.Var(bounds=(1, 8))
model.height = pyo.Var(bounds=(1, 20))
model.cans = pyo.Var(domain=pyo.PositiveIntegers, bounds=(1, 50))
model.volume = pyo.Constraint(expr=model.cans * math.pi * model.radius**2 * model.height >= 10_000)
model.metal = pyo.Objective(
    expr=model.cans * 2 * math.pi * model.radius * (model.radius + model.height)
)
# The proved bounds come back as suffixes of the objective.
model.lower_bound = pyo.Suffix(direction=pyo.Suffix.IMPORT)
model.upper_bound = pyo.Suffix(direction=pyo.Suffix.IMPORT)

result = pyo.SolverFactory("taylorbound").solve(model, options={"rel_tol": 1e-9, "time_limit": 60})
pyo.assert_optimal_termination(result)
print(f"{model.cans.value:.0f} cans of {model.radius.value:.3f} by {model.height.value:.3f} cm")
print(f"The area is in [{model.lower_bound[model.metal]}, {model.upper_bound[model.metal]}] cm².")
