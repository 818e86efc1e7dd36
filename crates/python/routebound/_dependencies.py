"""Finds the code that a function rests on, so that a change to any of it runs the function again."""

import ast
import dis
import importlib.metadata
import importlib.util
import inspect
import io
import os
import sysconfig
import textwrap
import types
import zlib
from collections.abc import Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import cloudpickle

DYNAMIC_IMPORTS = {"import_module", "__import__"}
CODE_ENDINGS = (".py", ".so")


class Pickler(cloudpickle.Pickler):  # type: ignore[misc]
    """Pickles a function, and notes what it meets.

    The paths of source files are left out, so that the bytes can be published.

    Attributes:
        modules: The names of the modules that the function refers to or imports.
        source_paths: The path behind each name that stands for one in the pickle.
        sources: The text of the functions and classes that are pickled whole, as those of a script or a notebook are.
        has_code: Whether the pickle holds bytecode, which only the same version of Python runs.
    """

    def __init__(self, file: io.BytesIO) -> None:
        super().__init__(file)
        self.modules: set[str] = set()
        self.source_paths: dict[str, str] = {}
        self.sources: list[str] = []
        self.has_code = False
        self._names_of_paths: dict[str, str] = {}

    def reducer_override(self, value: Any) -> Any:
        reduced = super().reducer_override(value)
        if isinstance(value, types.CodeType):
            self.has_code = True
            self.modules.update(_imports_of_code(value))
            self._hide(value.co_filename)
        elif isinstance(value, types.ModuleType):
            self.modules.add(value.__name__)
        elif isinstance(value, types.FunctionType | type):
            self.modules.add(value.__module__ or "")
            if reduced is not NotImplemented:
                self._hide(getattr(value, "__globals__", {}).get("__file__") or "")
                with suppress(OSError, TypeError):
                    self.sources.append(textwrap.dedent(inspect.getsource(value)))
        return reduced

    def persistent_id(self, value: Any) -> bytes | None:
        # An id that was a string would be asked for an id in its turn.
        return self._names_of_paths[value].encode() if type(value) is str and value in self._names_of_paths else None

    def _hide(self, path: str) -> None:
        if os.path.isabs(path) and path not in self._names_of_paths:
            # A notebook's cells have file names that change from one start to the next.
            name = f"source-{len(self.source_paths) + 1}.py"
            self._names_of_paths[path] = name
            self.source_paths[name] = path


@dataclass
class Dependencies:
    """The modules behind a function, but for those of Python itself.

    Attributes:
        own_files: The path of each of the user's files, by its place under a folder of `sys.path`.
        packages: The version of each installed package that the user's code imports.
        checksum: It changes with any file of either.
    """

    own_files: dict[str, Path] = field(default_factory=dict)
    packages: dict[str, str] = field(default_factory=dict)
    checksum: int = 0


def dependencies(modules: Iterable[str]) -> Dependencies:
    """Follows the imports of the user's own files. A package counts as a whole, whichever part of it is imported."""
    found = Dependencies()
    checksums = {}
    waiting = {name.partition(".")[0] for name in modules}
    seen = {"", "__main__", "cloudpickle"}
    while waiting := waiting - seen:
        name = waiting.pop()
        seen.add(name)
        for place, path in _files_of(name):
            if {"site-packages", "dist-packages"} & set(path.parts):
                found.packages[name] = found.packages.get(name) or _version(name)
            elif path.is_relative_to(sysconfig.get_path("stdlib")):
                break
            else:
                found.own_files[place] = path
                waiting.update(module.partition(".")[0] for module in _imports_of_file(path))
            checksums[place] = zlib.crc32(path.read_bytes())
    found.checksum = zlib.crc32(repr(sorted(checksums.items())).encode())
    return found


def _files_of(name: str) -> Iterator[tuple[str, Path]]:
    """The files of a module or a package at the top level, each with its place. Nothing is imported."""
    try:
        spec = importlib.util.find_spec(name)
    except (ImportError, ValueError):
        return
    if spec is None:
        return
    for folder in map(Path, spec.submodule_search_locations or []):
        for path in sorted(folder.rglob("*")):
            if path.name.endswith(CODE_ENDINGS) and path.is_file():
                yield f"{name}/{path.relative_to(folder).as_posix()}", path.absolute()
    if spec.submodule_search_locations is None and spec.has_location and os.path.isfile(spec.origin or ""):
        path = Path(spec.origin or "")
        yield name + "".join(path.suffixes), path.absolute()


def _version(package: str) -> str:
    try:
        return importlib.metadata.version(package)
    except importlib.metadata.PackageNotFoundError:
        distributions = importlib.metadata.packages_distributions().get(package)
        return importlib.metadata.version(distributions[0]) if distributions else "unknown"


def _imports_of_code(code: types.CodeType) -> Iterator[str]:
    yield from (step.argval for step in dis.get_instructions(code) if step.opname == "IMPORT_NAME")
    if DYNAMIC_IMPORTS & set(code.co_names):
        yield from _module_names(code.co_consts)


def _imports_of_file(path: Path) -> Iterator[str]:
    try:
        nodes = list(ast.walk(ast.parse(path.read_bytes()))) if path.suffix == ".py" else []
    except (SyntaxError, ValueError):
        # The run that imports it will say what is wrong.
        return
    for node in nodes:
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom) and node.level == 0:
            yield node.module or ""
    if any(getattr(node, "id", getattr(node, "attr", None)) in DYNAMIC_IMPORTS for node in nodes):
        yield from _module_names(node.value for node in nodes if isinstance(node, ast.Constant))


def _module_names(constants: Iterable[object]) -> Iterator[str]:
    """Beside a call of `import_module`, any text may be the name of a module."""
    return (text for text in constants if isinstance(text, str) and text.replace(".", "_").isidentifier())
