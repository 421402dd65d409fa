"""The report of results that Python holds, drawn by the code of `fadeout report`."""
from __future__ import annotations

import contextlib
import math
import os
import threading
import warnings
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from . import _core
from ._allocation import Rules, plan_request
from ._errors import InputError
from ._listener import Listener
from ._results import Result, for_library, is_hdf5, name_of, whole

if TYPE_CHECKING:
    from fadeout_report.outline import Contents

_STYLE_LOCK = threading.Lock()


def _cell(value: Any) -> Any:
    """Returns the value that the program's JSON would give."""
    if not isinstance(value, float):
        return value
    return None if not math.isfinite(value) else int(value) if value.is_integer() else value


def _document(tables: list[tuple[str, bool, dict[str, Any]]], notes: list[str]) -> dict[str, Any]:
    document: dict[str, Any] = {"notes": notes}
    for name, is_fields, columns in tables:
        lists = [own.tolist() if isinstance(own, np.ndarray) else own for own in columns.values()]
        rows = [dict(zip(columns, map(_cell, cells))) for cells in zip(*lists)]
        document.update(rows[0] if is_fields else {name: rows})
    return document


@contextlib.contextmanager
def contents_of(results: Result | Sequence[Result], plan: _core.PlanRequest | None = None,
                borders: str | os.PathLike[str] | None = None,
                map_names: str | None = None) -> Iterator[Contents]:
    """Gives what there is to draw. Meanwhile, matplotlib's settings may be changed freely."""
    # These are slow to load, and most programs draw nothing.
    import matplotlib
    from fadeout_report import analysis, outline
    from fadeout_report.borders import MapFile
    from fadeout_report.results import InputError as ReportError
    from fadeout_report.results import Results

    given = [results] if isinstance(results, str) or not isinstance(results, Sequence) else results
    datasets = sorted(map(whole, given),
                      key=lambda one: ("chain" in one.dims, "sample" not in one.dims))
    if not datasets:
        raise InputError("there is no result to draw")
    with Listener(progress=False):
        documents = _core.report_documents(list(map(for_library, datasets)),
                                           plan or plan_request())
    source = MapFile(Path(borders).expanduser(), map_names) if borders else None
    analyses = analysis.analyses_of([_document(*one) for one in documents])
    with _STYLE_LOCK, matplotlib.rc_context(), warnings.catch_warnings():
        try:
            yield outline.contents_of(analyses, lambda i, grid, days: Results(
                Path(name_of(datasets[i])), grid, days, datasets[i]), source)
        except ReportError as error:
            raise InputError(str(error)) from None


def report(results: Result | Sequence[Result], output: str | os.PathLike[str], *,
           budget: float | None = None, outcome: str | None = None, rules: Rules = None,
           map: str | os.PathLike[str] | None = None, map_names: str | None = None) -> None:
    """Writes one HTML page that works offline.

    `results` is a result or the path of one, or a list of these. Several studies are compared with
    the first, and a file from `solve` adds its solved value, and a posterior its fit. The page has
    the plan that `allocate` gives for `budget`, `outcome` and `rules`. `map` is a GeoJSON file of
    the districts, and `map_names` the property that names them.
    """
    from fadeout_report.canvas import Renderer
    from fadeout_report.command import write_page

    output = os.path.expanduser(output)
    if is_hdf5(output):
        raise InputError(f"{output}: this is an HDF5 file; choose another name for the page")
    with contents_of(results, plan_request(budget, outcome, rules), map, map_names) as contents:
        write_page(contents, contents.sections(Renderer(None)), Path(output))
