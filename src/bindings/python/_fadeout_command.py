"""Starts the program that the package brings. It stands apart so that it loads no large module."""

import importlib.util
import os
import signal
import sys


def main() -> None:
    package = importlib.util.find_spec("fadeout")
    assert package and package.origin
    program = os.path.join(os.path.dirname(package.origin), "_program", "fadeout")
    # `fadeout report` must use this environment's matplotlib.
    os.environ.setdefault("FADEOUT_PYTHON", sys.executable)
    # Python ignores this signal, and the program would inherit that.
    signal.signal(signal.SIGPIPE, signal.SIG_DFL)
    os.execv(program, ["fadeout", *sys.argv[1:]])


if __name__ == "__main__":
    main()
