"""Started by `fadeout report`. Old interpreters must parse this file to be able to decline."""
import contextlib
import io
import logging
import os
import sys

MODULES_MISSING = 3


def can_draw() -> bool:
    if sys.version_info < (3, 9):
        return False
    try:
        # Modules built against another numpy print at length, and raise more than ImportError.
        with contextlib.redirect_stderr(io.StringIO()):
            import h5py  # noqa: F401
            import matplotlib.figure
            import numpy  # noqa: F401
        return tuple(matplotlib.__version_info__[:2]) >= (3, 6)
    except Exception:
        return False


def launch() -> int:
    # Cluster file systems often refuse locks, and login nodes limit threads.
    os.environ["HDF5_USE_FILE_LOCKING"] = "FALSE"
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    os.environ["MPLBACKEND"] = "agg"
    logging.getLogger("matplotlib").setLevel(logging.ERROR)
    if not can_draw():
        return MODULES_MISSING
    from fadeout_report.command import main
    return main()


if __name__ == "__main__":
    sys.exit(launch())
