"""The command `routebound`."""

import os
import signal
import sys
from typing import NoReturn

from . import _experiments, _native


def main() -> NoReturn:
    # Python would only note a Ctrl-C, to raise it once the command has ended.
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    try:
        code = _native.main(_experiments.OWN_COMMAND, sys.argv[1:], _experiments.stored_methods())
    except ValueError as error:
        print(f"error: {error}", file=sys.stderr)
        code = 2
    sys.stdout.flush()
    # A method that overran its limit may still be running, which an orderly exit would trip over.
    os._exit(code)


if __name__ == "__main__":
    main()
