"""Run every benchmark, or those named, each in a process of its own."""

import os
import pkgutil
import platform
import subprocess
import sys
from pathlib import Path

_SHARED = ("__main__", "timing")
_ONE_THREAD = dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "NUMBA_NUM_THREADS"), "1")


def main(asked: list[str]) -> int:
    folder = Path(__file__).parent
    modules = [found.name for found in pkgutil.iter_modules([str(folder)])]
    names = [name for name in modules if name not in _SHARED and not name.startswith("_")]
    if unknown := set(asked) - set(names):
        sys.exit(f"no benchmark is named {', '.join(unknown)}; there are {', '.join(names)}")
    print(f"Python {platform.python_version()}, {platform.machine()}, {os.cpu_count()} cores")
    failed = False
    for name in asked or names:
        print(f"\n{name}", flush=True)
        command = [sys.executable, "-m", f"benchmarks.{name}"]
        failed |= bool(subprocess.call(command, cwd=folder.parent, env=os.environ | _ONE_THREAD))
    return int(failed)


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
