"""What the peers' scripts share: the instance in whole numbers, and the answer as routebound's JSON."""

import json
import sys
import time
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import vrplib
from numpy.typing import ArrayLike, NDArray

Whole = NDArray[np.int64]

UNSUPPORTED = {
    "forbidden_arc": "missing arcs",
    "vehicles_available": "a vehicle count",
    "vehicles_fixed_cost": "fixed costs",
    "vehicles_unit_distance_cost": "costs per distance",
    "vehicles_route": "a vehicle's own end, shift or limit",
    "travel_time": "travel times that are not the distances",
    "depot_legs": "a duration without the depot legs",
}


class Route(NamedTuple):
    depot: int
    nodes: list[int]


def whole_numbers(*arrays: ArrayLike) -> tuple[list[Whole], int]:
    """The arrays times the least power of ten that makes them all whole, and that power."""
    for decimals in range(10):
        scaled = [np.asarray(array, dtype=float) * 10**decimals for array in arrays]
        if all(np.allclose(array, array.round(), rtol=1e-13, atol=0) for array in scaled):
            return [array.round().astype(np.int64) for array in scaled], 10**decimals
    sys.exit("the instance has too many decimals")


class Problem:
    """The instance and the time limit on the command line. The depots come first. The clock starts once it is read."""

    def __init__(self) -> None:
        fields = vrplib.read_instance(sys.argv[1])
        for key, feature in UNSUPPORTED.items():
            self.refuse(feature, key in fields and not np.array_equal(fields[key], "none"))
        self.nodes, self.depots, self.vehicles = fields["dimension"], len(fields["depot"]), fields["vehicles"]
        fleet = fields.get("fleet", "exactly").split()
        self.uses_all_vehicles = fleet[0] == "exactly"
        homes = [int(home) - 1 for home in np.ravel(fields.get("vehicles_depot", [1] * self.vehicles))]
        self.stationed = [homes.count(depot) for depot in range(self.depots)]
        demand = np.reshape(fields["demand"], (self.nodes, -1))
        capacity = np.reshape(fields["capacity"], (-1, demand.shape[1]))
        limits = np.ravel(fields.get("vehicles_max_duration", []))
        is_alike = (capacity == capacity[0]).all() and len(set(limits)) <= 1 and homes == sorted(homes)
        self.refuse("a mixed or a minimum fleet", not is_alike or fleet[0] == "minimum")
        self.refuse("a duration limit without other times", "distance" in fields and not len(limits))
        is_counted = self.uses_all_vehicles or int([*fleet, self.vehicles][1]) < self.vehicles
        self.refuse("one number of routes for several depots", self.depots > 1 and is_counted)

        (demand, capacity), _ = whole_numbers(demand, capacity)
        self.capacity: list[int] = capacity[0].tolist()
        self.demand: list[list[int]] = demand.tolist()
        times = fields.get("time_window", []), fields.get("service_time", [0] * self.nodes), limits[:1]
        (self.distance, self.windows, self.service, self.limit), self.scale = whole_numbers(
            fields["edge_weight"], *times
        )
        self.time_limit = float(sys.argv[2])
        self.started = time.perf_counter()

    @staticmethod
    def refuse(feature: str, is_there: bool) -> None:
        if is_there:
            sys.exit(f"this script does not model {feature}")

    def seconds(self) -> float:
        return time.perf_counter() - self.started

    def time_left(self) -> float:
        return max(self.time_limit - self.seconds(), 0.0)

    def can_follow(self, start: int, end: int) -> bool:
        """Whether one vehicle can serve these two nodes."""
        loads = zip(self.demand[start], self.demand[end], self.capacity, strict=True)
        return start != end and all(first + second <= room for first, second, room in loads)

    def cost(self, routes: Sequence[Route]) -> int:
        return sum(int(self.distance[[depot, *nodes], [*nodes, depot]].sum()) for depot, nodes in routes)

    def shifted(self) -> tuple[Whole, int]:
        """Distances for a solver that knows only "at most K routes", and what they add to the cost of K routes.

        Every arc between customers costs more by so much that splitting a route always pays.
        """
        if not self.uses_all_vehicles:
            return self.distance, 0
        detour = self.distance[1:, :1] + self.distance[:1, 1:] - self.distance[1:, 1:]
        shift = max(int(detour.max()), 0) + 1
        distance = self.distance.copy()
        distance[1:, 1:] += shift
        np.fill_diagonal(distance, 0)
        return distance, shift * (self.nodes - 1 - self.vehicles)

    def with_all_vehicles(self, routes: list[Route]) -> list[Route]:
        """Splits routes, where that is cheapest, until there are as many as the fleet demands."""
        while self.uses_all_vehicles and len(routes) < self.vehicles:
            splits = [
                [*routes[:index], Route(depot, nodes[:at]), Route(depot, nodes[at:]), *routes[index + 1 :]]
                for index, (depot, nodes) in enumerate(routes)
                for at in range(1, len(nodes))
            ]
            routes = min(splits, key=self.cost)
        return routes

    def answer(self, status: str, routes: Sequence[Route] = (), bound: float | None = None) -> None:
        """Prints the answer. The bound is in whole units."""
        fields = {
            "status": status,
            "lower_bound": None if bound is None else bound / self.scale,
            "upper_bound": self.cost(routes) / self.scale if routes else None,
            "routes": [[node + 1 - self.depots for node in route.nodes] for route in routes],
            "vehicle_types": [route.depot + 1 for route in routes if self.depots > 1],
            "seconds": self.seconds(),
        }
        print("\n" + json.dumps(fields), flush=True)
