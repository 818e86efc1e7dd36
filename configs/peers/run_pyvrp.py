"""PyVRP's search, with one load dimension for each compartment."""

from typing import Any

import numpy as np
import pyvrp
from pyvrp.stop import MaxRuntime, StoppingCriterion

from problem import Problem, Route

# PyVRP's penalties start at a fixed size, and adapt too slowly for a short run unless costs and loads match it.
MEAN_DISTANCE = 100_000


def build(problem: Problem) -> pyvrp.ProblemData:
    distance, _ = problem.shifted()
    factor = max(1, round(MEAN_DISTANCE / max(problem.distance.mean(), 1)))
    heavier = max(1, round(problem.distance.mean() / MEAN_DISTANCE))
    capacity, *demand = (np.array([problem.capacity, *problem.demand]) * heavier).tolist()
    is_timed = len(problem.windows) + len(problem.limit) > 0

    def hours(node: int) -> dict[str, Any]:
        ends = problem.windows[node] * factor if len(problem.windows) else []
        return dict(zip(["tw_early", "tw_late"], map(int, ends), strict=False))

    limit: dict[str, Any] = {"shift_duration": int(problem.limit[0]) * factor} if len(problem.limit) else {}
    # PyVRP's stubs give a matrix a shape that NumPy's do not.
    distances: Any = distance * factor
    durations: Any = problem.distance * factor if is_timed else np.zeros_like(distance)
    return pyvrp.ProblemData(
        locations=[pyvrp.Location(0, 0) for _ in range(problem.nodes)],
        clients=[
            pyvrp.Client(node, demand[node], service_duration=int(problem.service[node]) * factor, **hours(node))
            for node in range(problem.depots, problem.nodes)
        ],
        depots=[pyvrp.Depot(depot, **hours(depot)) for depot in range(problem.depots)],
        vehicle_types=[
            pyvrp.VehicleType(count, capacity, start_depot=depot, end_depot=depot, **hours(depot), **limit)
            for depot, count in enumerate(problem.stationed)
        ],
        distance_matrices=[distances],
        duration_matrices=[durations],
    )


def search(problem: Problem, stop: StoppingCriterion) -> list[Route]:
    """The best routes found until the criterion stops it, if any."""
    best = pyvrp.solve(build(problem), stop, seed=1, collect_stats=False, display=False).best
    if not best.is_feasible():
        return []
    routes = [
        Route(route.vehicle_type(), [stop.idx + problem.depots for stop in route if stop.is_client()])
        for route in best.routes()
    ]
    return problem.with_all_vehicles(routes)


def main() -> None:
    problem = Problem()
    routes = search(problem, MaxRuntime(problem.time_left()))
    problem.answer("feasible" if routes else "time-limit", routes)


if __name__ == "__main__":
    main()
