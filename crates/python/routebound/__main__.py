"""The command `routebound`."""

import os
import signal
import sys
from pathlib import Path
from typing import NoReturn

from . import _experiments, _methods, _native


def _run(arguments: list[str]) -> int:
    if not arguments or not arguments[0].startswith(_methods.FLAG):
        return _native.main(_experiments.OWN_COMMAND, arguments, [])
    # The flag is part of the own command, so that it reaches every run, also on another node of a cluster.
    path = Path(arguments[0].removeprefix(_methods.FLAG)).absolute()
    own_command = [*_experiments.OWN_COMMAND, f"{_methods.FLAG}{path}"]
    return _native.main(own_command, arguments[1:], _methods.stored(path))


def main() -> NoReturn:
    # Python would only note a Ctrl-C, to raise it once the command has ended.
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    try:
        code = _run(sys.argv[1:])
    except (OSError, ValueError) as error:
        print(f"error: {error}", file=sys.stderr)
        code = 2
    sys.stdout.flush()
    # A method that overran its limit may still be running, which an orderly exit would trip over.
    os._exit(code)


if __name__ == "__main__":
    main()
