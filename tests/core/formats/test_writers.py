import io
import zipfile
from datetime import datetime

import edfio
import numpy as np
import pytest
import wfdb
from hypothesis import given, settings
from hypothesis import strategies as st

from heartloop_core import Intervals, Recording, read, write
from tests.core.formats.layouts import WAVE_MV

START = datetime.fromisoformat("2024-05-06T07:08:09.250")
RECORDING = Recording(samples_mv=WAVE_MV, sampling_rate_hz=300, lead="aVL", started_at=START)


def written(recording, format):
    write(recording, stream := io.BytesIO(), format)
    return stream.getvalue()


@pytest.mark.parametrize("format", ["edf", "wfdb", "csv"])
@settings(max_examples=25)
@given(
    counts=st.lists(st.none() | st.integers(-20_000, 20_000), max_size=100),
    rate_hz=st.sampled_from([100, 130.05, 511.68, 513.656, 10_000]),
    lead=st.sampled_from(["I", "aVR", "chest", "X", "ECG"]),
    started_at=st.sampled_from([None, START]),
)
def test_round_trip(tmp_path_factory, format, counts, rate_hz, lead, started_at):
    samples_mv = np.r_[np.array(counts, float) / 1000, WAVE_MV, np.array(counts, float) / 1000]
    recording = Recording(
        samples_mv=samples_mv, sampling_rate_hz=rate_hz, lead=lead, started_at=started_at
    )
    (path := tmp_path_factory.getbasetemp() / "written").write_bytes(written(recording, format))
    again = read(path)
    assert (again.format, again.lead, again.started_at) == (format, lead, started_at)
    assert again.sampling_rate_hz == pytest.approx(rate_hz, rel=1e-7)
    assert again.warnings == ()
    np.testing.assert_allclose(again.samples_mv, samples_mv, atol=5.1e-4)


def test_edfio_reads_our_edf():
    samples_mv = np.r_[WAVE_MV[:300], [np.nan] * 150, WAVE_MV[450:]]
    recording = Recording(samples_mv=samples_mv, sampling_rate_hz=300, lead="I", started_at=START)
    theirs = edfio.read_edf(written(recording, "edf"))
    (signal,) = theirs.signals
    assert (signal.label, signal.sampling_frequency, theirs.starttime) == (
        "ECG I",
        300,
        START.time(),
    )
    np.testing.assert_allclose(signal.data, np.nan_to_num(samples_mv, nan=WAVE_MV[299]), atol=3e-5)
    assert theirs.annotations == ((1, 0.5, "Signal missing"),)


def test_wfdb_reads_our_record(tmp_path):
    zipfile.ZipFile(io.BytesIO(written(RECORDING, "wfdb"))).extractall(tmp_path)
    theirs = wfdb.rdrecord(str(tmp_path / "ecg"))
    assert (theirs.fs, theirs.sig_name, theirs.base_datetime) == (300, ["ECG aVL"], START)
    np.testing.assert_allclose(theirs.p_signal[:, 0], WAVE_MV, atol=3e-5)


def test_intervals_are_written_only_as_csv(save):
    intervals = Intervals(rr_ms=np.array([812, 0, 790.5, 800, 805]), started_at=START)
    again = read(save(written(intervals, "csv")))
    assert (again.rr_ms.tolist(), again.started_at) == (intervals.rr_ms.tolist(), START)
    with pytest.raises(ValueError, match="only as csv"):
        written(intervals, "edf")
