"""Lists, NumPy arrays and pandas frames as plain values. Neither library is imported."""

import math
import operator
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

Table = Any
"""A list, a NumPy array, or a pandas frame or series."""


def is_list(value: object) -> bool:
    return isinstance(value, Iterable) and not isinstance(value, str | bytes) and getattr(value, "ndim", 1) > 0


def _widened(array: Any) -> Any:
    """NumPy's short floats with the fewest decimals that they can stand for: 0.1, and not 0.100000001."""
    if getattr(getattr(array, "dtype", None), "char", "") not in ("e", "f"):
        return array
    wide = array.astype("float64")
    roundings = (wide.round(decimals) for decimals in range(7))
    return next((rounded for rounded in roundings if (rounded.astype(array.dtype) == array).all()), wide)


def number(value: Any, what: str) -> float:
    """A finite one."""
    try:
        result = math.nan if isinstance(value, str | bytes) else float(_widened(value))
    except (TypeError, ValueError, OverflowError):
        result = math.nan
    if not math.isfinite(result):
        raise ValueError(f"{what} cannot be {value!r}: it is not a finite number")
    return result


def limit(value: Any, what: str) -> float | None:
    """None or infinity is no limit."""
    return None if value is None or (isinstance(value, float) and value == math.inf) else number(value, what)


def whole(value: Any, what: str, least: int = 0, most: int = 1_000_000) -> int:
    try:
        result = int(value) if isinstance(value, float) and value.is_integer() else operator.index(value)
    except TypeError:
        result = least - 1
    if not least <= result <= most:
        raise ValueError(f"{what} must be a whole number from {least} to {most}, but is {value!r}")
    return result


def numbers(values: Any, what: str) -> list[float]:
    """One number is a list of one."""
    return [number(value, what) for value in values] if is_list(values) else [number(values, what)]


def capacity(values: Any, compartments: Sequence[str] | None) -> list[float]:
    """One for each compartment, matched by label where both sides have labels."""
    own = [str(key) for key in values] if isinstance(values, Mapping) else labels(values, "index")
    sizes = numbers(values.values() if isinstance(values, Mapping) else values, "a capacity")
    if own is None or compartments is None:
        return sizes
    if sorted(own) != sorted(compartments):
        given, wanted = (", ".join(f"`{label}`" for label in side) for side in (own, compartments))
        raise ValueError(f"there are capacities for {given}, but demands for {wanted}")
    return [sizes[own.index(label)] for label in compartments]


def pair(values: Any, what: str) -> tuple[Any, Any]:
    items = list(values) if is_list(values) else []
    if len(items) != 2:
        raise ValueError(f"{what} must be two numbers, but is {values!r}")
    return items[0], items[1]


def window(values: Any, what: str) -> tuple[float, float | None]:
    """None or NaN, which is pandas's empty cell, leaves an end open."""
    ends = (None, None) if values is None else pair(values, what)
    opens, closes = (None if isinstance(end, float) and math.isnan(end) else end for end in ends)
    return 0 if opens is None else number(opens, what), limit(closes, what)


def labels(table: Table, axis: str) -> list[str] | None:
    """Those of a frame's `index` or `columns`, unless they only count from 0."""
    if not hasattr(table, "iloc") or not hasattr(table, axis):
        return None
    own = list(getattr(table, axis))
    return None if own == list(range(len(own))) else [str(label) for label in own]


def positions(own: Sequence[str], wanted: Sequence[str], what: str, optional: int = 0) -> list[int | None]:
    """Where each wanted label stands among a table's own. The first `optional` may be missing."""
    where = {label: at for at, label in enumerate(own)}
    if list(own) == list(wanted):
        return list(range(len(own)))
    if len(where) < len(own):
        twice = next(label for at, label in enumerate(own) if where[label] != at)
        raise ValueError(f"{what} has the stop `{twice}` twice")
    if strangers := where.keys() - set(wanted):
        raise ValueError(f"the stop `{min(strangers)}` of {what} is not in the distances")
    if missing := [label for label in wanted[optional:] if label not in where]:
        raise ValueError(f"{what} lacks the stop `{missing[0]}`")
    return [where.get(label) for label in wanted]


def rows(table: Table, what: str, names: Sequence[str] | None, depots: int = 0) -> list[Any]:
    """The rows, matched by label where both sides have labels. A depot that has none then gets None."""
    if not is_list(table) or isinstance(table, set | frozenset):
        raise ValueError(f"{what} must have a row for each node, but is {table!r}")
    own = labels(table, "index")
    if isinstance(table, Mapping):
        own, values = [str(key) for key in table], list(table.values())
        if names is None:
            raise ValueError(f"{what} names its stops, but the distances do not")
    else:
        array = _widened(table.to_numpy() if hasattr(table, "to_numpy") else table)
        values = array.tolist() if hasattr(array, "tolist") else list(array)
    if own is None or names is None:
        return values
    return [None if at is None else values[at] for at in positions(own, names, what, depots)]


def matrix(table: Table, what: str, names: Sequence[str] | None) -> bytes | list[list[float | None]]:
    """As the native module takes it, with a frame's rows and columns in the order of the names."""
    if hasattr(table, "columns"):
        down, across = labels(table, "index"), labels(table, "columns")
        array = table.to_numpy()
        if names is not None and down is not None and down != names:
            array = array[positions(down, names, what)]
        if names is not None and (across := across or down) is not None and across != names:
            array = array[:, positions(across, names, f"the header of {what}")]
        table = array
    if hasattr(table, "dtype") and hasattr(table, "tobytes"):
        if table.ndim != 2 or table.shape[0] != table.shape[1]:
            raise ValueError(f"{what} must be square, but has the shape {table.shape}")
        if table.dtype.kind in "iuf" and not hasattr(table, "mask"):
            return bytes(_widened(table).astype("float64", copy=False).tobytes())
        table = table.tolist()
    lists: list[Any] = list(table) if is_list(table) and not isinstance(table, Mapping) else [None]
    if not all(map(is_list, lists)):
        raise ValueError(f"{what} must be a square matrix")
    return [row if type(row) is list else list(row) for row in lists]
