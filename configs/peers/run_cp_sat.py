"""OR-Tools CP-SAT: a multiple circuit, with a load variable for each customer and compartment, on one worker."""

from ortools.sat.python import cp_model

from problem import Problem, Route


def build(problem: Problem) -> tuple[cp_model.CpModel, dict[tuple[int, int], cp_model.IntVar]]:
    """The model, and the variable of each arc."""
    model = cp_model.CpModel()
    nodes = range(problem.nodes)
    arcs = {(i, j): model.new_bool_var("") for i in nodes for j in nodes if problem.can_follow(i, j)}
    model.add_multiple_circuit([(i, j, used) for (i, j), used in arcs.items()])
    routes = sum(arcs[0, j] for j in nodes[1:])
    model.add(routes == problem.vehicles if problem.uses_all_vehicles else routes <= problem.vehicles)
    for compartment, capacity in enumerate(problem.capacity):
        demand = [row[compartment] for row in problem.demand]
        load = [model.new_int_var(demand[node], capacity, "") for node in nodes]
        for (i, j), used in arcs.items():
            if i and j:
                model.add(load[j] >= load[i] + demand[j]).only_enforce_if(used)
    model.minimize(sum(int(problem.distance[arc]) * used for arc, used in arcs.items()))
    return model, arcs


def trace_routes(arcs: list[tuple[int, int]]) -> list[Route]:
    successor = dict(arcs)
    routes = [[j] for i, j in arcs if i == 0]
    for route in routes:
        while successor[route[-1]] != 0:
            route.append(successor[route[-1]])
    return [Route(0, route) for route in routes]


def main() -> None:
    problem = Problem()
    problem.refuse("times or several depots", len(problem.windows) + len(problem.limit) > 0 or problem.depots > 1)
    model, arcs = build(problem)
    solver = cp_model.CpSolver()
    solver.parameters.num_workers = 1
    # Turns on the routing cuts, without which it proves almost nothing.
    solver.parameters.linearization_level = 2
    solver.parameters.max_time_in_seconds = problem.time_left()
    status = solver.solve(model)
    if status == cp_model.INFEASIBLE:
        problem.answer("infeasible")
    elif status in (cp_model.OPTIMAL, cp_model.FEASIBLE):
        routes = trace_routes([arc for arc, used in arcs.items() if solver.value(used)])
        problem.answer("optimal" if status == cp_model.OPTIMAL else "time-limit", routes, solver.best_objective_bound)
    elif status == cp_model.UNKNOWN:
        problem.answer("time-limit", bound=solver.best_objective_bound)
    else:
        raise RuntimeError(solver.status_name(status))


if __name__ == "__main__":
    main()
