"""What the peers' scripts share: the instance in whole numbers, and the answer as routebound's JSON."""

import json
import sys
import time

import numpy as np
import vrplib

UNSUPPORTED = {"distance": "a duration limit", "forbidden_arc": "missing arcs", "vehicles_available": "a vehicle count"}


def whole_numbers(values):
    """The values times the least power of ten that makes them whole, and that power."""
    values = np.asarray(values, dtype=float)
    for decimals in range(10):
        scaled = values * 10**decimals
        if np.allclose(scaled, scaled.round(), rtol=1e-13, atol=0):
            return scaled.round().astype(np.int64), 10**decimals
    sys.exit("the instance has too many decimals")


class Problem:
    """The instance and the time limit on the command line. Node 0 is the depot. The clock starts once it is read."""

    def __init__(self):
        fields = vrplib.read_instance(sys.argv[1])
        for key, feature in UNSUPPORTED.items():
            if fields.get(key, "none") != "none":
                sys.exit(f"this script does not model {feature}")
        fleet = fields.get("fleet", "exactly").split()[0]
        if fields["type"] == "HFVRP" or fleet == "minimum":
            sys.exit("this script does not model a mixed or a minimum fleet")

        self.nodes = fields["dimension"]
        self.vehicles = fields["vehicles"]
        self.uses_all_vehicles = fleet == "exactly"
        self.distance, self.scale = whole_numbers(fields["edge_weight"])
        demand = np.reshape(fields["demand"], (self.nodes, -1))
        capacity = np.reshape(fields["capacity"], (-1, demand.shape[1]))[:1]
        loads, _ = whole_numbers(np.vstack([capacity, demand]))
        self.capacity, self.demand = loads[0].tolist(), loads[1:].tolist()
        self.time_limit = float(sys.argv[2])
        self.started = time.perf_counter()

    def seconds(self):
        return time.perf_counter() - self.started

    def time_left(self):
        return max(self.time_limit - self.seconds(), 0.0)

    def can_follow(self, start, end):
        """Whether one vehicle can serve these two nodes."""
        loads = zip(self.demand[start], self.demand[end], self.capacity)
        return start != end and all(first + second <= room for first, second, room in loads)

    def cost(self, routes):
        return sum(int(self.distance[[0, *route], [*route, 0]].sum()) for route in routes)

    def shifted(self):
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

    def with_all_vehicles(self, routes):
        """Splits routes, where that is cheapest, until there are as many as the fleet demands."""
        while self.uses_all_vehicles and len(routes) < self.vehicles:
            cuts = [(index, at) for index, route in enumerate(routes) for at in range(1, len(route))]
            splits = [[*routes[:i], routes[i][:at], routes[i][at:], *routes[i + 1 :]] for i, at in cuts]
            routes = min(splits, key=self.cost)
        return routes

    def answer(self, status, routes=None, bound=None):
        """Prints the answer. The bound is in whole units."""
        fields = {
            "status": status,
            "lower_bound": None if bound is None else bound / self.scale,
            "upper_bound": self.cost(routes) / self.scale if routes else None,
            "routes": routes,
            "seconds": self.seconds(),
        }
        print("\n" + json.dumps(fields), flush=True)
