import json
import os
import subprocess
import sys
import time
from pathlib import Path

import pandas as pd
import pytest

import routebound as rb

SMALL = {"family": "uniform", "customers": 8, "seeds": [1, 2]}


def test_a_function_is_benchmarked_beside_our_methods():
    def cheapest_exits(instance):
        return sum(min(row[:at] + row[at + 1 :]) for at, row in enumerate(instance.distances))

    config = {"instances": [SMALL], "methods": ["ap", "exact", cheapest_exits]}
    frame = pd.DataFrame(rb.experiment(config, name="exits"))
    bounds = frame.pivot(index="seed", columns="method", values="lower_bound")
    assert (bounds.cheapest_exits <= bounds.ap).all() and (bounds.ap <= bounds.exact).all()
    assert bounds.cheapest_exits[2] == pytest.approx(cheapest_exits(rb.generate("uniform", seed=2, customers=8)))
    assert "cheapest_exits" in Path("reports/exits/index.html").read_text()
    # The second call finds the records of the first.
    assert pd.DataFrame(rb.experiment(config, name="exits")).equals(frame)


def test_a_changed_function_runs_again():
    for bound in 1, 2:
        method = rb.Method(lambda _, bound=bound: bound, "constant")
        assert [row["lower_bound"] for row in rb.experiment({"instances": [SMALL], "methods": [method]})] == [bound] * 2


def test_functions_keep_to_the_limit_and_are_checked():
    def endless(instance):
        yield 1.5
        while True:
            time.sleep(0.01)

    def raising(instance):
        raise KeyError("oops")

    def wrong_routes(instance):
        return [[1]]

    def too_high(instance):
        return 1e6

    config = {"instances": [{**SMALL, "seeds": [1]}], "methods": ["exact", endless, raising, wrong_routes, too_high]}
    with pytest.warns(UserWarning) as warned:
        rows = {row["method"]: row for row in rb.experiment(config, time_limit=1)}
    assert (rows["endless"]["status"], rows["endless"]["lower_bound"]) == ("time-limit", 1.5)
    assert rows["raising"]["status"] == "error" and "oops" in rows["raising"]["message"]
    assert rows["wrong_routes"]["status"] == "error" and "infeasible" in rows["wrong_routes"]["message"]
    assert any("contradiction" in str(warning.message) and "too_high" in str(warning.message) for warning in warned)


def test_a_bad_config_has_the_message_of_the_command():
    Path("bad.toml").write_text('methods = ["exakt"]\n[[instances]]\nfamily = "city"\n')
    with pytest.raises(ValueError, match=r"bad\.toml.*line 1.*exakt"):
        rb.experiment("bad.toml")
    with pytest.raises(ValueError, match="exists already"):
        rb.experiment({"instances": [SMALL], "methods": ["ap"]}, name="bad")


def test_the_command_works_from_any_folder_and_without_other_programs():
    def command(*words):
        program = Path(sys.executable).with_name("routebound")
        return subprocess.run([program, *words], capture_output=True, text=True, env={**os.environ, "PATH": ""})

    Path("routebound.py").write_text("raise SystemExit('the wrong module')")
    assert command("init").returncode == 0
    solved = command("solve", "examples/thesis-example.vrp", "--method=ap,exact", "--json")
    assert [json.loads(line)["lower_bound"] for line in solved.stdout.splitlines()] == [21, 21.75]
    Path("small.toml").write_text('methods = ["ap", "exact"]\n[[instances]]\nfamily = "city"\ncustomers = 8\n')
    assert command("experiment", "small.toml").returncode == 0 and Path("reports/small/index.html").exists()
    assert command("solve", "missing.vrp").returncode == command("solve").returncode == 2


def test_pandas_numpy_and_pyvrp_are_optional():
    code = """
import sys
sys.modules.update(pandas=None, numpy=None, pyvrp=None)
import routebound as rb
print(rb.certify(rb.Instance([[0, 1], [2, 0]]), [[1]]).cost)
"""
    assert subprocess.run([sys.executable, "-c", code], capture_output=True, text=True).stdout == "3.0\n"
