import os
import subprocess
import sys
from pathlib import Path


def command(*words, cwd=None):
    """Runs the package's `routebound`, with no other program on the PATH."""
    program = Path(sys.executable).with_name("routebound")
    environment = {**os.environ, "PATH": ""}
    return subprocess.run([program, *words], capture_output=True, text=True, env=environment, cwd=cwd, timeout=300)
