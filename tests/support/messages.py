"""Every string of the source that the server may show to a person, as the catalogues key it."""

import ast
import re
from pathlib import Path

ROOT = Path(__file__).parents[2]
#: For operators and programs, who read English.
UNSEEN = re.compile(
    r"heartloop/(cli|demo|operations|db|jobs|fhir|mail|storage|translation|settings|server|app\."
    r"|openapi|web/examples|kit/logs|idempotency)|heartloop_core/(simulator|models)"
)
#: Here even a single word may be a label.
LABELS = re.compile(r"hrv|examinations|dynamics|catalogue|beat_model|screening|reports|texts")
UNITS = [
    "ms",
    "ms²",
    "s",
    "bpm",
    "mV",
    "mV/s",
    "µV",
    "Hz",
    "mmHg",
    "{} s",
    "{} min",
    "{} h",
    "{} Hz",
]
#: Single words that stand in a sentence.
WORDS = ["movement", "needs", "signals", "segments", "seconds", "milliseconds"]
#: The commonest of pydantic's and Starlette's own.
OF_LIBRARIES = [
    "Field required",
    "Extra inputs are not permitted",
    "String should have at least {} character",
    "String should have at least {} characters",
    "String should have at most {} characters",
    "List should have at least {} item after validation, not {}",
    "Input should be {}",
    "Input should be a valid number",
    "Input should be a valid integer, got a number with a fractional part",
    "Input should be greater than {}",
    "Input should be greater than or equal to {}",
    "Input should be less than or equal to {}",
    "Not Found",
]


def _strings(node):
    """Less docstrings, and what goes to the log, to a pattern or to a programmer."""
    if isinstance(node, ast.Constant):
        yield from [node.value] if isinstance(node.value, str) else []
    elif isinstance(node, ast.JoinedStr):
        yield "".join(one.value if isinstance(one, ast.Constant) else "{}" for one in node.values)
        for one in node.values:
            yield from _strings(one.value) if isinstance(one, ast.FormattedValue) else []
    elif not (
        (isinstance(node, ast.Expr) and isinstance(node.value, ast.Constant))
        or (isinstance(node, ast.Call) and re.match(r"log\.|re\.|Runtime|TypeE", _name(node.func)))
    ):
        for child in ast.iter_child_nodes(node):
            yield from _strings(child)


def _name(node):
    return f"{_name(node.value)}." if isinstance(node, ast.Attribute) else getattr(node, "id", "")


def messages():
    found = dict.fromkeys(UNITS + WORDS + OF_LIBRARIES)
    for path in sorted([*ROOT.glob("core/**/*.py"), *ROOT.glob("backend/**/*.py")]):
        name = path.relative_to(ROOT).as_posix()
        if UNSEEN.search(name):
            continue
        worded = r"[A-Z][a-z]{2}| [a-z]{2}|[a-z]{3} " if LABELS.search(name) else r"\w [a-z]{2}"
        for text in _strings(ast.parse(path.read_text("utf-8"))):
            things = [text] if re.search(worded, text) else []
            found |= dict.fromkeys(re.sub(r"\{\w+\}", "{}", one).strip() for one in things)
        found |= dict.fromkeys(re.findall(r'NotFound\("(.*?)"\)', path.read_text("utf-8")))
    return list(found)
