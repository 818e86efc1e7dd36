"""VRPSolverEasy's branch-cut-and-price, with PyVRP's routes to beat. The second compartment is its time resource."""

import contextlib
import math
import sys
import tempfile

from pyvrp.stop import MaxRuntime, MultipleCriteria, NoImprovement
from VRPSolverEasy.src import constants, solver

from problem import Problem
from run_pyvrp import search

# Its authors advise an upper bound from another solver, so PyVRP goes first.
# The search ends early once it stalls, so that it does not pad the time of an easy instance.
SEARCH_SECONDS = 3
STALLED_ITERATIONS = 5000
PROVEN = (constants.OPTIMAL_SOL_FOUND, constants.BETTER_SOL_DOES_NOT_EXISTS)
STOPPED = (constants.BETTER_SOL_FOUND, constants.BETTER_SOL_NOT_FOUND)


def build(problem, distance):
    model = solver.Model()
    has_second = len(problem.capacity) == 2
    horizon = problem.capacity[1] if has_second else 0
    model.add_vehicle_type(
        id=1,
        start_point_id=0,
        end_point_id=0,
        capacity=problem.capacity[0],
        max_number=problem.vehicles,
        var_cost_dist=1,
        tw_end=horizon,
    )
    model.add_depot(id=0, tw_end=horizon)
    for node in range(1, problem.nodes):
        demand = problem.demand[node]
        model.add_customer(id=node, demand=demand[0], service_time=demand[1] if has_second else 0, tw_end=horizon)
    # It labels only one direction if the links are edges.
    is_directed = bool((distance != distance.T).any())
    for i in range(problem.nodes):
        for j in range(0 if is_directed else i, problem.nodes):
            if problem.can_follow(i, j):
                model.add_link(start_point_id=i, end_point_id=j, is_directed=is_directed, distance=int(distance[i, j]))
    return model


def main():
    problem = Problem()
    if len(problem.capacity) > 2:
        sys.exit("VRPSolverEasy has resources for only two compartments")
    distance, offset = problem.shifted()
    seconds = min(SEARCH_SECONDS, problem.time_limit / 4)
    routes = search(problem, MultipleCriteria([MaxRuntime(seconds), NoImprovement(STALLED_ITERATIONS)]))
    cutoff = problem.cost(routes) + offset if routes else int(distance.max()) * 2 * problem.nodes + 1
    model = build(problem, distance)
    model.set_parameters(time_limit=max(1, math.floor(problem.time_left())), upper_bound=cutoff, print_level=-2)
    # It can overrun its limit and be killed, and then this answer stands.
    problem.answer("time-limit", routes)
    # It leaves a drawing of its search tree in the current folder.
    with tempfile.TemporaryDirectory() as scratch, contextlib.chdir(scratch):
        model.solve()

    if model.status not in PROVEN + STOPPED:
        sys.exit(f"VRPSolverEasy: {model.message}")
    if model.solution.is_defined():
        routes = problem.with_all_vehicles([route.point_ids[1:-1] for route in model.solution.routes])
    if model.status in STOPPED:
        bound = min(model.statistics.best_lb, cutoff) - offset
        problem.answer("time-limit", routes, bound if bound > 0 else None)
    else:
        problem.answer("optimal" if routes else "infeasible", routes)


if __name__ == "__main__":
    main()
