"""The command line, the order of the sections, and the files that are written."""
from __future__ import annotations

import argparse
import contextlib
import os
import sys
import tempfile
from dataclasses import replace
from pathlib import Path

from .ages import ages
from .answer import answer
from .analysis import parse_analysis
from .canvas import Renderer
from .curves import fadeout_over_time, other_series
from .document import Section
from .page import page
from .prevalence import prevalence
from .provenance import provenance
from .results import InputError, Results
from .sensitivity import sensitivity
from .study import Study
from .sweep import sweep

SUCCESS, FAILURE, BAD_INPUT = 0, 1, 2


def _arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(description="Run by `fadeout report`.")
    parser.add_argument("--results", type=Path, required=True)
    parser.add_argument("--output", type=Path, required=True)
    parser.add_argument("--figures", type=Path)
    parser.add_argument("--figure-format", choices=["svg", "pdf", "png"], default="svg")
    return parser.parse_args()


def _sections(study: Study, renderer: Renderer) -> list[Section]:
    opening = answer(study)
    if study.analysis.splitting and study.analysis.surveys:
        opening = replace(opening, notes=[
            *opening.notes, "The surveys are not drawn, because splitting records no prevalence."])
    drawn = [draw(study, renderer)
             for draw in (prevalence, fadeout_over_time, sweep, sensitivity, ages, other_series)]
    doubts = [Section("Check the input first", notes=study.analysis.warnings)]
    return [*(doubts if study.analysis.warnings else []), opening, *filter(None, drawn),
            provenance(study)]


def _prepare_folder(folder: Path) -> None:
    try:
        folder.mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=folder).close()
    except OSError as error:
        reason = "it is not a folder" if isinstance(error, FileExistsError) else error.strerror
        raise InputError(f"{folder}: cannot write figures there: {reason}") from error


def _write(path: Path, content: bytes) -> None:
    """By renaming, so that a failure leaves an earlier file whole."""
    draft = path.parent / f".fadeout-report-{os.urandom(6).hex()}"
    try:
        draft.write_bytes(content)
        draft.replace(path)
    except OSError as error:
        raise InputError(f"{path}: cannot write it: {error.strerror}") from error
    finally:
        with contextlib.suppress(OSError):
            draft.unlink()


def _report(source: Path, output: Path, figures: Path | None, figure_format: str) -> None:
    analysis = parse_analysis(sys.stdin.buffer.read())
    with contextlib.closing(Results(source, analysis.drawn_days)) as results:
        if figures:
            _prepare_folder(figures)
        renderer = Renderer(figure_format if figures else "svg")
        sections = _sections(Study(results, analysis), renderer)
    if figures:
        for section in sections:
            for picture in section.pictures:
                _write(figures / f"{picture.name}.{figure_format}", picture.images[figure_format])
    subtitle = f"A fadeout report: {analysis.model.capitalize()} model, {analysis.kernel} kernel"
    _write(output, page(source.stem, subtitle, sections).encode("utf-8"))


def _complain(message: str) -> None:
    print("fadeout: error:", " ".join(message.splitlines()), file=sys.stderr)


def main() -> int:
    arguments = _arguments()
    try:
        _report(arguments.results, arguments.output, arguments.figures, arguments.figure_format)
    except InputError as error:
        _complain(str(error))
        return BAD_INPUT
    except KeyboardInterrupt:
        return FAILURE
    except Exception as error:
        _complain(f"cannot draw the report: {type(error).__name__}: {error}")
        return FAILURE
    return SUCCESS
