"""The work of `heartloop analyze`: file after file, whatever happens to one of them."""

import io
import json
import sys
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import typer
from rich.console import Console
from rich.progress import BarColumn, MofNCompleteColumn, Progress, TimeRemainingColumn
from rich.text import Text

import heartloop_core
from heartloop.cli import analyze_texts as texts
from heartloop.cli.summary import summary
from heartloop_core import Analysis, ReadError, formats

PICTURE_TYPES = (".png", ".svg", ".pdf")


@dataclass(frozen=True)
class Request:
    lead: str | None
    sampling_rate_hz: float | None
    unit: str | None
    as_json: bool


@dataclass(frozen=True)
class Failure:
    code: str
    message: str


def picture_paths(files: Sequence[str], plot: Path | None) -> Sequence[Path | None]:
    """Where each file's picture goes. Settled first, so that a slip does not waste a long run."""
    if plot is None:
        return [None] * len(files)
    is_picture = plot.suffix.lower() in PICTURE_TYPES and not plot.is_dir()
    if is_picture and len(files) > 1:
        raise _bad_plot("With several files, name a folder.")
    if not is_picture and plot.suffix and not plot.is_dir():
        raise _bad_plot(f"Name a picture ending in {', '.join(PICTURE_TYPES)}, or a folder.")
    if is_picture and plot.resolve() == Path(files[0]).resolve():
        raise _bad_plot("The picture would replace the file that is being read.")
    try:
        (plot.parent if is_picture else plot).mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise _bad_plot(f"The folder cannot be made: {error.strerror}.") from error
    if is_picture:
        return [plot]
    taken: set[str] = set()
    paths = []
    for file in files:
        stem = name = Path(file).stem
        copy = 1
        while name.casefold() in taken:  # Databases have a rec_1 in every person's folder.
            copy += 1
            name = f"{stem}-{copy}"
        taken.add(name.casefold())
        paths.append(plot / f"{name}.png")
    return paths


def _bad_plot(message: str) -> typer.BadParameter:
    return typer.BadParameter(message, param_hint="--plot")


def run(files: Sequence[str], pictures: Sequence[Path | None], request: Request) -> bool:
    """Report on each file in turn, and say whether all went well."""
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="replace")  # Not every terminal has a β.
    out, err = Console(highlight=False), Console(stderr=True, highlight=False)
    progress = Progress(
        "Analysing",
        BarColumn(),
        MofNCompleteColumn(),
        TimeRemainingColumn(),
        console=err,
        disable=len(files) < 2,
        transient=err.is_terminal,
        redirect_stdout=False,
    )
    refused = undrawn = 0
    with progress:
        task = progress.add_task("", total=len(files))
        for file, picture in zip(files, pictures, strict=True):
            result = _analyse(file, request)
            extra = _draw(file, result, picture) if picture else {}
            refused += isinstance(result, Failure)
            undrawn += "plot_error" in extra
            progress.advance(task)
            with _out_of_the_way(progress, out):
                if request.as_json:
                    print(json.dumps({"file": file, **_as_dict(result), **extra}), flush=True)
                else:
                    _show(file, result, extra, out, err)
            del result  # A day's trace should not stay in memory while the next is read.
    if not request.as_json and refused < len(files):
        out.print(Text(texts.DISCLAIMER, "dim"))
    if refused and len(files) > 1:
        err.print(f"{refused} of {len(files)} files could not be analysed.")
    return not (refused or undrawn)


@contextmanager
def _out_of_the_way(progress: Progress, out: Console) -> Iterator[None]:
    """Where results and the bar share a terminal, the bar is lifted while results are printed."""
    shared = out.is_terminal and progress.console.is_terminal
    if shared:
        progress.stop()
    yield
    if shared:
        progress.start()


def _analyse(file: str, request: Request) -> Analysis | Failure:
    try:
        recording = formats.read(
            file, lead=request.lead, sampling_rate_hz=request.sampling_rate_hz, unit=request.unit
        )
        return heartloop_core.analyze(recording)
    except ReadError as error:
        return Failure(error.code, error.message + texts.FLAG_HINTS.get(error.code, ""))
    except Exception as error:
        return Failure("internal_error", f"A fault in Heartloop stopped the analysis: {error!r}")


def _draw(file: str, result: Analysis | Failure, picture: Path) -> dict[str, str]:
    if isinstance(result, Failure):
        return {}
    from heartloop.cli import plot

    try:
        plot.draw(result, texts.printable(Path(file).name)).savefig(picture)
    except Exception as error:
        return {"plot_error": f"The picture could not be saved: {error}"}
    return {"plot": str(picture)}


def _as_dict(result: Analysis | Failure) -> dict[str, Any]:
    if isinstance(result, Failure):
        return {"error": result.message, "code": result.code}
    return result.to_dict()


def _show(
    file: str, result: Analysis | Failure, extra: dict[str, str], out: Console, err: Console
) -> None:
    def complain(message: str) -> None:
        name = texts.printable(file)
        err.print(Text.assemble((name, "bold red"), ": ", texts.printable(message)), soft_wrap=True)

    if isinstance(result, Failure):
        complain(result.message)
        return
    out.print(summary(result, texts.printable(file)))
    if "plot" in extra:
        out.print(Text(f"Picture: {texts.printable(extra['plot'])}\n"), soft_wrap=True)
    if "plot_error" in extra:
        complain(extra["plot_error"])
