"""What an examination comes to, in one shape for every kind."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from enum import StrEnum
from typing import Any

from heartloop_core.catalogue import Measure
from heartloop_core.codes import Withheld
from heartloop_core.dynamics.patterns import Pattern
from heartloop_core.examinations.protocols import StageName
from heartloop_core.examinations.stage import Moment
from heartloop_core.hrv.nn import NnSeries
from heartloop_core.hrv.remarks import Remark
from heartloop_core.readings import Reading, rounded


class Grade(StrEnum):
    NORMAL = "normal"
    BORDERLINE = "borderline"
    ABNORMAL = "abnormal"
    #: Outside the usual response, for which the source has no grades.
    UNEXPECTED = "unexpected"


@dataclass(frozen=True, kw_only=True)
class Index:
    name: str
    label: str
    unit: str
    decimals: int
    value: float | None
    withheld: Withheld | None
    grade: Grade | None
    #: The limits that it is graded by, and whose they are.
    scale: str


@dataclass(frozen=True, kw_only=True)
class Cell:
    value: float | None
    withheld: Withheld | None
    #: From the first stage, as a percentage of it.
    change_percent: float | None


@dataclass(frozen=True, kw_only=True)
class Row:
    """One measure, stage beside stage."""

    name: str
    label: str
    unit: str
    decimals: int
    cells: dict[StageName, Cell]
    #: In a test of load: the course that it took, and the one that is expected.
    pattern: Pattern | None
    expected: Pattern | None


@dataclass(frozen=True, kw_only=True)
class Mark:
    """An interval that an index rests on, in its recording's time."""

    stage: StageName
    time_s: float
    nn_ms: float


@dataclass(frozen=True, kw_only=True)
class Curve:
    """Three values, standardised and turned so that a healthy response arches upward."""

    name: str
    label: str
    values: tuple[float, ...]


@dataclass
class Findings:
    """Gathered by the tests of an examination."""

    indices: list[Index] = field(default_factory=list)
    rows: list[Row] = field(default_factory=list)
    remarks: list[Remark] = field(default_factory=list)
    marks: list[Mark] = field(default_factory=list)
    curves: list[Curve] = field(default_factory=list)
    #: The part of each stage that its row of measures comes from.
    steady: dict[StageName, NnSeries] = field(default_factory=dict)

    def mark(self, name: StageName, start_s: float, *moments: Moment | Withheld) -> None:
        self.marks += [
            Mark(stage=name, time_s=round(start_s + one.time_s, 3), nn_ms=round(one.nn_ms, 1))
            for one in moments
            if isinstance(one, Moment)
        ]

    def value(self, name: str) -> float | None:
        return next((one.value for one in self.indices if one.name == name), None)


@dataclass(frozen=True)
class Scale:
    """An index, and how it is graded."""

    name: str
    label: str
    unit: str
    decimals: int
    text: str = ""
    grade: Callable[[float], Grade] | None = None

    def index(self, reading: Reading) -> Index:
        value = rounded(reading, self.decimals)
        return Index(
            name=self.name,
            label=self.label,
            unit=self.unit,
            decimals=self.decimals,
            value=value,
            withheld=reading if isinstance(reading, Withheld) else None,
            # On the value as it is shown, so that the two never seem to disagree.
            grade=self.grade(value) if self.grade and value is not None else None,
            scale=self.text,
        )


def graded(normal_above: float, abnormal_below: float) -> Callable[[float], Grade]:
    """What falls between the printed bands is borderline."""

    def grade(value: float) -> Grade:
        if value > normal_above:
            return Grade.NORMAL
        return Grade.ABNORMAL if value < abnormal_below else Grade.BORDERLINE

    return grade


def expected(low: float, high: float) -> Callable[[float], Grade]:
    return lambda value: Grade.NORMAL if low <= value <= high else Grade.UNEXPECTED


def derived(formula: Callable[..., Reading], *given: Any) -> Reading:
    """The formula's value, or the reason that one of its inputs is missing."""
    for one in given:
        if one is None or isinstance(one, Withheld):
            return one or Withheld.NOT_GIVEN
    return formula(*given)


def holds(rule: Callable[..., Any], *given: Any) -> bool:
    """False if one of the rule's inputs is missing."""
    return derived(lambda *values: float(rule(*values)), *given) == 1


def row(
    of: Measure | Scale,
    readings: Sequence[tuple[StageName, Reading]],
    pattern: Pattern | None = None,
    expected: Pattern | None = None,
    *,
    compared: bool = True,
) -> Row:
    first, cells = readings[0][1], {}
    for place, (name, reading) in enumerate(readings):
        change = None
        # A percentage of a value near zero, as a voltage may be, would say nothing.
        if compared and place and (rounded(first, of.decimals) or 0) > 0 and of.unit != "mV":
            change = rounded(derived(lambda a, b: 100 * (b - a) / a, first, reading), 0)
        cells[name] = Cell(
            value=rounded(reading, of.decimals),
            withheld=reading if isinstance(reading, Withheld) else None,
            change_percent=change,
        )
    return Row(
        name=of.name,
        label=of.label,
        unit=of.unit,
        decimals=of.decimals,
        cells=cells,
        pattern=pattern,
        expected=expected,
    )
