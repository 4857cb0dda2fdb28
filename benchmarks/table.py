"""The rows of the benchmark table."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass

#: Says whether a person's records are to be scored.
Keep = Callable[[str], bool]


@dataclass(frozen=True)
class Row:
    work: str
    ours: str
    target: str = ""
    met: bool | None = None
    rivals: str = ""


def percent(share: float, decimals: int = 1) -> str:
    return f"{100 * share:.{decimals}f}%"


def markdown(rows: Iterable[Row]) -> str:
    verdicts = {True: "met", False: "**missed**", None: ""}
    lines = ["| Work | Heartloop | Target | | Rivals |", "|---|---|---|---|---|"]
    lines += [
        f"| {r.work} | {r.ours} | {r.target} | {verdicts[r.met]} | {r.rivals} |" for r in rows
    ]
    return "\n".join(lines)
