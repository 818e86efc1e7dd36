"""PyVRP's search, with one load dimension for each compartment."""

import numpy as np
import pyvrp
from pyvrp.stop import MaxRuntime

from problem import Problem

# PyVRP's penalties for overloading start at a fixed size, and adapt too slowly for a short run unless costs match it.
MEAN_DISTANCE = 100_000


def search(problem, stop):
    """The best routes found until the criterion stops it, or None."""
    distance, _ = problem.shifted()
    distance = distance * max(1, round(MEAN_DISTANCE / max(problem.distance.mean(), 1)))
    data = pyvrp.ProblemData(
        locations=[pyvrp.Location(0, 0) for _ in range(problem.nodes)],
        clients=[pyvrp.Client(node, delivery=problem.demand[node]) for node in range(1, problem.nodes)],
        depots=[pyvrp.Depot(0)],
        vehicle_types=[pyvrp.VehicleType(problem.vehicles, capacity=problem.capacity)],
        distance_matrices=[distance],
        duration_matrices=[np.zeros_like(distance)],
    )
    best = pyvrp.solve(data, stop, seed=1, collect_stats=False, display=False).best
    if not best.is_feasible():
        return None
    routes = [[stop.idx + 1 for stop in route if stop.is_client()] for route in best.routes()]
    return problem.with_all_vehicles(routes)


def main():
    problem = Problem()
    routes = search(problem, MaxRuntime(problem.time_left()))
    problem.answer("feasible" if routes else "time-limit", routes)


if __name__ == "__main__":
    main()
