"""Ensembles of stochastic malaria models: how likely is a campaign to end transmission?

    import fadeout

    result = fadeout.run(fadeout.example("kankiya"), set={"replicates": 1000})
    print(fadeout.answer(result))
    fadeout.table(result, "points")

A scenario is a dict with the keys of a scenario file, or the path of such a file.
"""

from . import plots
from ._allocation import Allocation, allocate
from ._core import version as __version__
from ._errors import InputError, InputWarning
from ._fits import Fit, fit, track
from ._report import report
from ._results import answer, open, table
from ._scenario import example, examples, scenario
from ._studies import check, evaluate, run, solve

__all__ = ["Allocation", "Fit", "InputError", "InputWarning", "__version__", "allocate", "answer",
           "check", "evaluate", "example", "examples", "fit", "open", "plots", "report", "run",
           "scenario", "solve", "table", "track"]
