"""`heartloop analyze`. Every command imports this module, so the work is imported on demand."""

from pathlib import Path
from typing import Annotated

import typer


def analyze(
    files: Annotated[
        list[str],
        typer.Argument(
            metavar="FILE...",
            help="Apple Watch CSV, EDF, plain CSV, or the .hea file of a WFDB record.",
        ),
    ],
    lead: Annotated[
        str | None,
        typer.Option(
            metavar="L",
            help="The lead to read, or the name of a file's only, unnamed one.",
            show_default="I, else the first ECG signal",
        ),
    ] = None,
    sampling_rate: Annotated[
        float | None, typer.Option(metavar="HZ", help="For files that do not state their rate.")
    ] = None,
    unit: Annotated[
        str | None, typer.Option(metavar="mV|uV", help="For files that do not state their unit.")
    ] = None,
    as_json: Annotated[
        bool, typer.Option("--json", help="Print one line of JSON for each file, in order.")
    ] = False,
    plot: Annotated[
        Path | None,
        typer.Option(
            metavar="PATH",
            help="Draw one file to a .png, .svg or .pdf, or any number of files into a folder.",
        ),
    ] = None,
) -> None:
    """Analyse ECG files. Needs no server. The exit status is 1 if any file was refused."""
    from heartloop.cli import analyze_batch

    pictures = analyze_batch.picture_paths(files, plot)
    request = analyze_batch.Request(lead, sampling_rate, unit, as_json)
    if not analyze_batch.run(files, pictures, request):
        raise typer.Exit(1)
