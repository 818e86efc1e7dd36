import subprocess
import sys
from importlib.metadata import distribution


def test_it_has_the_notices_of_the_code_inside_it():
    notices = distribution("routebound").read_text("licenses/THIRD-PARTY-NOTICES.txt")
    for part in ["\nHiGHS\n", "pdqsort", "calamine", "The DejaVu fonts", "pyo3"]:
        assert part in notices


def test_the_notices_are_those_of_todays_dependencies(checkout):
    subprocess.run([sys.executable, checkout / "xtask/notices.py", "--check"], check=True)
