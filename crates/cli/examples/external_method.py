"""A method as an external command: first-fit routes. It gets a VRPLIB file and a time limit, and prints JSON."""

import json
import re
import sys
from pathlib import Path

text = Path(sys.argv[1]).read_text(encoding="utf-8")


def section(name: str) -> list[list[float]]:
    """The rows of a section, without their ids."""
    rows = re.search(rf"^{name}_SECTION\n([\d. \n]*)", text, re.M)
    return [[float(word) for word in row.split()[1:]] for row in rows[1].splitlines()] if rows else []


def value(key: str) -> float:
    return float(re.findall(rf"^{key} : (.*)", text, re.M)[0])


demand = section("DEMAND")  # The depot is row 0, so customer i is row i.
capacity = (section("CAPACITY") or [[value("CAPACITY")]])[0]


def fits(route: list[int]) -> bool:
    return all(sum(demand[customer][c] for customer in route) <= room for c, room in enumerate(capacity))


# One of the largest customers opens each route, since a fleet of exactly K has no empty one.
customers = sorted(range(1, len(demand)), key=lambda customer: -sum(demand[customer]))
routes = [[customer] for customer in customers[: int(value("VEHICLES"))]]
for customer in customers[len(routes) :]:
    route = next((route for route in routes if fits([*route, customer])), None)
    if route is None:
        sys.exit(f"customer {customer} fits no route")
    route.append(customer)

# routebound checks the routes and computes their cost.
print(json.dumps({"status": "feasible", "routes": routes}))
