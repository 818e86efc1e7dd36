import os
import signal
from pathlib import Path

import pytest

import routebound as rb


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport():
    report = yield
    if report.skipped and os.environ.get("ROUTEBOUND_NO_SKIPS"):
        report.outcome = "failed"
    return report


@pytest.fixture(autouse=True)
def with_ctrl_c():
    """A shell ignores SIGINT for what it starts with `&`, and Python and its children would inherit that."""
    signal.signal(signal.SIGINT, signal.default_int_handler)


@pytest.fixture(autouse=True)
def in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture
def checkout():
    return Path(__file__).parents[3]


@pytest.fixture
def triangle():
    """Its optimum is 0-2-1-0 at 10, and the other way round costs 11."""
    return rb.Instance([[0, 4, 5], [4, 0, 2], [5, 1, 0]], [0, 3, 4], 8, names=["depot", "Mill", "Farm"])


@pytest.fixture(scope="session")
def hard():
    """No method proves it within a test."""
    return rb.generate("city", customers=400)
