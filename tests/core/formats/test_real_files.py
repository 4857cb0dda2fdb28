import csv
from datetime import datetime

import numpy as np
import pytest

from heartloop_core.formats import read
from tests.core.formats.layouts import refusal
from tests.core.formats.oracle import wfdb

#: Polar Sensor Logger's file is a plain table, with its units in its header.
READ_AS = {"apple_csv": "apple_csv", "edf": "edf", "polar_sensor_logger": "csv"}


@pytest.fixture(scope="module")
def expected(samples):
    with (samples / "expected.csv").open(encoding="utf-8") as stream:
        return list(csv.DictReader(stream))


def test_device_exports_match_their_expected_values(samples, expected):
    rows = [row for row in expected if row["format"] in READ_AS]
    assert {row["format"] for row in rows} == set(READ_AS)
    for row in rows:
        recording = read(samples / row["file"])
        assert recording.format == READ_AS[row["format"]]
        assert recording.lead == row["lead_checked"].replace("chest", "ECG")
        assert recording.sampling_rate_hz == pytest.approx(float(row["sampling_hz"]), abs=0.005)
        assert len(recording.samples_mv) == int(row["samples"])
        span_mv = np.ptp(recording.samples_mv)
        assert span_mv == pytest.approx(float(row["peak_to_peak_mv"]), abs=0.002)
        assert recording.started_at == datetime.fromisoformat(row["start_time"])


def test_other_exports_are_refused(samples, expected):
    rows = [row for row in expected if row["format"] not in READ_AS]
    assert rows
    for row in rows:
        if row["format"] == "rr_text":
            assert "intervals between beats" in refusal(samples / row["file"]).message
        else:
            error = refusal(samples / row["file"], sampling_rate_hz=500, unit="uV")
            assert error.code == "unknown_format"


@pytest.mark.parametrize(
    ("database", "leads"),
    [
        ("mitdb", {"MLII", "V5"}),
        ("nstdb", {"MLII", "ECG"}),
        ("ludb", {"I"}),
        ("ecgiddb", {"I"}),
        ("ptbxl", {"I"}),
        ("cinc2017", {"ECG"}),
    ],
)
def test_every_public_record_reads_and_a_dozen_agree_with_wfdb(datasets, database, leads):
    headers = sorted((datasets / database).rglob("*.hea"))
    assert headers
    for number, header in enumerate(headers):
        recording = read(header)
        assert recording.lead in leads
        if number % (len(headers) // 12 + 1) == 0:
            theirs = wfdb.rdrecord(str(header.with_suffix("")), channels=[0])
            assert recording.sampling_rate_hz == theirs.fs
            np.testing.assert_allclose(recording.samples_mv, theirs.p_signal[:, 0])
