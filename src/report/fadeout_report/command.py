"""The command line, and the files that are written."""
from __future__ import annotations

import argparse
import contextlib
import errno
import os
import sys
import tempfile
from pathlib import Path

from .analysis import parse_analyses
from .borders import MapFile
from .canvas import Renderer
from .document import Section
from .outline import Contents, contents_of, subtitle_of, title_of
from .page import page
from .results import InputError, Results

SUCCESS, FAILURE, BAD_INPUT = 0, 1, 2


def _arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(description="Run by `fadeout report`.")
    parser.add_argument("--results", type=Path, required=True, action="append",
                        help="the files from `run`, then those from `solve`, then posteriors")
    parser.add_argument("--output", type=Path, required=True)
    parser.add_argument("--figures", type=Path)
    parser.add_argument("--figure-format", choices=["svg", "pdf", "png"], default="svg")
    parser.add_argument("--map", type=Path)
    parser.add_argument("--map-names")
    return parser.parse_args()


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
        if error.errno in (errno.ENOSPC, errno.EDQUOT, errno.EFBIG, errno.EIO):
            raise OSError(error.errno, error.strerror, str(path)) from error
        raise InputError(f"{path}: cannot write it: {error.strerror}") from error
    finally:
        with contextlib.suppress(OSError):
            draft.unlink()


def _report(sources: list[Path], output: Path, figures: Path | None, figure_format: str,
            borders: MapFile | None) -> None:
    analyses = parse_analyses(sys.stdin.buffer.read())
    with contextlib.ExitStack() as files:
        def opened(i: int, grid: list[str], days: list[int]) -> Results:
            return files.enter_context(contextlib.closing(Results(sources[i], grid, days)))

        contents = contents_of(analyses, opened, borders)
        if figures:
            _prepare_folder(figures)
        sections = contents.sections(Renderer(figure_format if figures else None))
    if figures:
        for section in sections:
            for picture in section.pictures:
                _write(figures / f"{picture.name}.{figure_format}", picture.as_file)
    write_page(contents, sections, output)


def write_page(contents: Contents, sections: list[Section], output: Path) -> None:
    text = page(title_of(contents), subtitle_of(contents), sections)
    _write(output, text.encode("utf-8"))


def _complain(message: str) -> None:
    print("fadeout: error:", " ".join(message.splitlines()), file=sys.stderr)


def main() -> int:
    arguments = _arguments()
    try:
        _report(arguments.results, arguments.output, arguments.figures, arguments.figure_format,
                arguments.map and MapFile(arguments.map, arguments.map_names))
    except InputError as error:
        _complain(str(error))
        return BAD_INPUT
    except KeyboardInterrupt:
        return FAILURE
    except Exception as error:
        _complain(f"cannot draw the report: {type(error).__name__}: {error}")
        return FAILURE
    return SUCCESS
