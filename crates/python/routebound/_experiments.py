"""Experiments, also with methods that are Python functions.

An experiment runs as the command does, with a process for each run. Those processes get the functions from a file.
"""

import json
import os
import sys
import warnings
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Literal

from . import _native, _tables
from ._instance import Instance, StrPath
from ._results import Result, TypedRoutes
from ._routes import typed_routes

# With -P, no folder of the user's can stand in for the package.
OWN_COMMAND = [sys.executable, "-P", "-m", "routebound"]
METHODS_FILE = "ROUTEBOUND_PYTHON_METHODS"
HEADER = "# Written by routebound.experiment, which replaces this file.\n"
WHOLE_COLUMNS = {"customers", "seed"}
NUMBER_ENDINGS = ("_bound", "seconds", "_percent", "_mb", "time_limit", "reference")


@dataclass(frozen=True)
class Method:
    """A Python function as a method of an experiment. A bare function is one with these defaults.

    The function takes an `Instance`, and the seconds left if it has a parameter `time_limit`. It returns a lower
    bound, routes, a `Result`, or a dict with any of "lower_bound", "routes" and "vehicle_types". A generator may yield
    several of those, and keeps its best if it is stopped at a limit. Routes are checked. A bound is taken on trust, but
    one above any method's routes is a contradiction.

    Attributes:
        function: It may be defined anywhere, also in a notebook.
        name: In the config and the report; by default the function's.
        kind: It decides which methods the report compares it with.
        handles: The side constraints that it models or relaxes, by default a duration limit and a mixed fleet. It is
            not run on instances with others.
    """

    function: Callable[..., Any]
    name: str | None = None
    kind: Literal["bound", "heuristic", "exact"] = "bound"
    handles: Sequence[str] | None = None


@dataclass
class _Stored:
    """A method as the native module takes it."""

    name: str
    kind: str
    version: int
    summary: str
    handles: list[str] | None
    function: Callable[..., Any]
    takes_time: bool

    def run(self, native: _native.Instance, seconds: float | None) -> Iterator[tuple[float | None, TypedRoutes | None]]:
        instance = Instance._of(native)
        answers = self.function(instance, time_limit=seconds) if self.takes_time else self.function(instance)
        for answer in answers if isinstance(answers, Iterator) else [answers]:
            if isinstance(answer, Result):
                yield answer.lower_bound, answer._typed_routes() or None
                continue
            fields = (
                answer
                if isinstance(answer, Mapping)
                else {"routes" if _tables.is_list(answer) else "lower_bound": answer}
            )
            bound, routes = fields.get("lower_bound"), fields.get("routes")
            if bound is None and routes is None:
                raise ValueError(f"it returned {answer!r}, which has neither a bound nor routes")
            yield (
                None
                if bound is None
                else float(bound)
                if bound == float("inf")
                else _tables.number(bound, "its bound"),
                None if routes is None else typed_routes(instance, routes, fields.get("vehicle_types")),
            )


def _stored(method: Method | Callable[..., Any], name: str | None = None) -> _Stored:
    import inspect
    import zlib

    import cloudpickle

    method = method if isinstance(method, Method) else Method(method)
    function, handles = method.function, None if method.handles is None else list(method.handles)
    name = name or method.name or getattr(function, "__name__", "<lambda>")
    if name == "<lambda>" or not callable(function):
        raise ValueError("a method must be a function with a name; Method(function, name) gives it one")
    # A function of a module is pickled by its name, so its file tells whether it has changed.
    module = inspect.getmodule(function)
    file = None if module is None or module.__name__ == "__main__" else getattr(module, "__file__", None)
    code = cloudpickle.dumps(function) + (Path(file).read_bytes() if file and os.path.isfile(file) else b"")
    summary = (inspect.getdoc(function) or "A Python function").splitlines()[0].rstrip(".")
    takes_time = "time_limit" in inspect.signature(function).parameters
    return _Stored(name, method.kind, zlib.crc32(code), summary, handles, function, takes_time)


def stored_methods() -> list[_Stored]:
    """Those of the experiment that started this process."""
    if METHODS_FILE not in os.environ:
        return []
    import pickle

    with open(os.environ[METHODS_FILE], "rb") as file:
        sys.path[:] = pickle.load(file)
        return list(pickle.load(file))


def _toml(value: Any, methods: dict[str, _Stored]) -> str:
    """Inline. A function stands for its name, and is added to the methods."""
    if isinstance(value, Method) or callable(value):
        method = _stored(value)
        if methods.setdefault(method.name, method).version != method.version:
            raise ValueError(f"two methods are called `{method.name}`")
        value = method.name
    if isinstance(value, Mapping):
        pairs = (
            f"{_toml(str(key), methods)} = {_toml(item, methods)}" for key, item in value.items() if item is not None
        )
        return f"{{ {', '.join(pairs)} }}"
    if _tables.is_list(value):
        return f"[{', '.join(_toml(item, methods) for item in value)}]"
    if isinstance(value, str | os.PathLike):
        return json.dumps(os.fspath(value), ensure_ascii=False)
    return str(value).lower()


def _write_config(config: Mapping[str, Any], path: Path, methods: dict[str, _Stored]) -> None:
    if path.exists() and not path.read_bytes().startswith(HEADER.encode()):
        raise ValueError(f"{path} exists already: give the experiment another name")
    lines = (
        f"{json.dumps(str(key))} = {_toml(value, methods)}\n" for key, value in config.items() if value is not None
    )
    path.write_text(HEADER + "".join(lines), encoding="utf-8")


def _run(arguments: list[str], folder: Path, methods: list[_Stored]) -> None:
    import pickle
    import subprocess
    import tempfile

    import cloudpickle

    with tempfile.NamedTemporaryFile() as file:
        file.write(pickle.dumps([os.path.abspath(entry) for entry in sys.path]) + cloudpickle.dumps(methods))
        file.flush()
        with subprocess.Popen(
            [*OWN_COMMAND, "experiment", *arguments],
            cwd=folder,
            env={**os.environ, METHODS_FILE: file.name},
            stdout=subprocess.PIPE,
            stderr=subprocess.PIPE,
            encoding="utf-8",
            errors="replace",
        ) as process:
            try:
                printed, messages = process.communicate()
            except BaseException:
                # It ends its runs, and keeps the records of those that are done.
                process.terminate()
                process.communicate()
                raise
    cause = messages.rpartition("error: ")[2].strip()
    if "\nReport: " not in printed:
        raise (ValueError if process.returncode == 2 else RuntimeError)(cause)
    faults = [line for line in messages.splitlines() if line.startswith(("contradiction: ", "warning: ", "note: runs"))]
    for fault in faults + ([cause] if process.returncode else []):
        warnings.warn(fault, stacklevel=3)


def _cell(column: str, text: str) -> Any:
    if text and (column in WHOLE_COLUMNS or column.endswith(NUMBER_ENDINGS)):
        return int(text) if column in WHOLE_COLUMNS else float(text)
    # The file keeps a spreadsheet from taking text for a formula.
    return (text[1:] if text.startswith(("'=", "'+", "'-", "'@")) else text) or None


def experiment(
    config: StrPath | Mapping[str, Any],
    methods: Sequence[Method | Callable[..., Any]] | Mapping[str, Method | Callable[..., Any]] = (),
    *,
    name: str = "experiment",
    folder: StrPath = ".",
    jobs: int | None = None,
    time_limit: float | None = None,
) -> list[dict[str, Any]]:
    """Runs what is missing of an experiment, writes its report, and returns the rows of its `results.csv`.

    `pandas.DataFrame` takes them. Failed runs and contradictions are warnings, and have their rows.

    Args:
        config: The path of a TOML file, or a dict with the same keys, in whose "methods" functions may stand.
        methods: Functions that the config names.
        name: For a dict: the stem of the file that it is written to, and so the name of the report's folder.
        folder: Where that file, `reports` and `generated` go.
        jobs: Runs at a time; by default one for each core.
        time_limit: Replaces every limit in the config.

    Raises:
        ValueError: For a bad config, with the command line's message.
    """
    import csv

    named = methods.items() if isinstance(methods, Mapping) else ((None, method) for method in methods)
    stored = {method.name: method for method in (_stored(method, key) for key, method in named)}
    root = Path(folder)
    root.mkdir(parents=True, exist_ok=True)
    if isinstance(config, Mapping):
        if Path(name).name != name or not name:
            raise ValueError(f"the name {name!r} cannot name a file")
        _write_config(config, path := root / f"{name}.toml", stored)
    else:
        path = Path(config)
    flags = [f"--{flag}={value}" for flag, value in (("jobs", jobs), ("time-limit", time_limit)) if value is not None]
    _run([*flags, "--", os.path.relpath(path.absolute(), root.resolve())], root, list(stored.values()))
    with open(root / "reports" / path.stem / "results.csv", encoding="utf-8", newline="") as table:
        return [{column: _cell(column, text) for column, text in row.items()} for row in csv.DictReader(table)]
