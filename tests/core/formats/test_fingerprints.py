"""Which files are taken to come from one device, and so to share their answers."""

import json

import pytest

from heartloop_core.formats import read_all

MILLIVOLTS, MICROVOLTS = [0.1, -0.25, 0.9] * 50, [100, -250, 900] * 50


def column(title, values):
    return "\n".join([title, *map(str, values)])


def samples(device):
    return json.dumps({"samples": MILLIVOLTS, "device": device})


@pytest.mark.parametrize(
    ("one", "other", "alike"),
    [
        (column("ECG", MILLIVOLTS), column("ECG", MILLIVOLTS[1:]), True),
        (
            column("# 13/1/2024 9:05 am", MILLIVOLTS),
            column("# 14/12/2024 10:15 PM", MILLIVOLTS),
            True,
        ),
        (column("ECG", MILLIVOLTS), column("ECG", MICROVOLTS), False),
        (column("# Maker A", MILLIVOLTS), column("# Maker B", MILLIVOLTS), False),
        (column("# Model ER1", MILLIVOLTS), column("# Model ER2", MILLIVOLTS), False),
        (column("# Mode 250", MILLIVOLTS), column("# Mode 500", MILLIVOLTS), False),
        (samples("A"), samples("A"), True),
        (samples("A"), samples("B"), False),
    ],
    ids=["samples", "times", "scale", "maker", "model", "setting", "same device", "other device"],
)
def test_which_files_share_a_layout(tmp_path, one, other, alike):
    layouts = set()
    for text in (one, other):
        (tmp_path / "file").write_text(text)
        (member,) = read_all(tmp_path / "file")
        layouts.add(member.content.question.layout)
    assert (len(layouts) == 1) == alike


def test_a_member_is_read_again_with_the_answers(tmp_path):
    (tmp_path / "file").write_text(column("ECG", MICROVOLTS))
    for member in read_all(tmp_path / "file"):
        assert member.read(sampling_rate_hz=250).question.option == "unit"
        assert member.read(sampling_rate_hz=250, unit="uV").samples_mv[2] == pytest.approx(0.9)
        assert member.read(sampling_rate_hz=1).code == "limit_exceeded"
