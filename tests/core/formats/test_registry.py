import os
import pickle
import subprocess
import sys

import pytest

from tests.core.formats.layouts import refusal, table


@pytest.mark.parametrize(
    ("content", "code", "words"),
    [
        (b"", "empty_file", "empty"),
        (b"\xef\xbb\xbf \r\n", "empty_file", "empty"),
        (b"\xff\xd8\xff\xe0\0\x10JFIF", "unknown_format", "picture"),
        (b"%PDF-1.7\n1 0 obj\n2 0\n", "malformed_file", "PDF"),
        (b"PK\x03\x04\0\0", "malformed_file", "zip"),
        (b"\x1f\x8b\x08\0", "unknown_format", "Unpack"),
        (b'{"steps": [1, 2]}', "unknown_format", "JSON"),
        (b'{"samples": [1, 2', "malformed_file", "cut short"),
        (bytes(range(256)), "unknown_format", ".hea"),
        (b"<?xml version='1.0'?>\n<a>\n1\n2\n3\n4\n</a>", "unknown_format", "XML"),
        (b"Dear doctor,\nQuillfeather here.\n", "unknown_format", "no table"),
        (b"time_s,I_mV\n", "unknown_format", "no table"),
    ],
)
def test_other_files_are_named(save, content, code, words):
    error = refusal(save(content))
    assert error.code == code
    assert words in error.message


def test_what_is_not_a_file(tmp_path):
    os.mkfifo(tmp_path / "pipe")
    for path in (tmp_path, tmp_path / "Quillfeather.csv", tmp_path / "pipe", "a\0b"):
        assert refusal(path).code == "file_unavailable"


def test_size_limits(save):
    path = save(table())
    os.truncate(path, (512 << 20) + 1)
    assert "512 MB" in refusal(path).message
    assert "line of over" in refusal(save(table() + "1" * (2 << 20))).message


@pytest.mark.parametrize(
    ("options", "code"),
    [
        ({"unit": "furlong"}, "unit_needed"),
        ({"sampling_rate_hz": float("nan")}, "limit_exceeded"),
        ({"sampling_rate_hz": 0}, "limit_exceeded"),
        ({"lead": "I\n" * 40}, "lead_not_found"),
    ],
)
def test_impossible_options(save, options, code):
    assert refusal(save(table()), **options).code == code


def test_an_error_survives_a_process_pool(save):
    error = refusal(save(b""))
    copy = pickle.loads(pickle.dumps(error))
    assert (copy.code, str(copy)) == (error.code, str(error))


def test_reading_loads_no_heavy_library(save):
    script = (
        "import sys, heartloop_core.formats as formats; formats.read(sys.argv[1]);"
        "print(*{'wfdb', 'pandas', 'edfio', 'scipy.signal', 'matplotlib', 'pydicom', 'openpyxl',"
        "'pypdfium2', 'fitdecode', 'sierraecg'} & set(sys.modules))"
    )
    loaded = subprocess.check_output([sys.executable, "-c", script, save(table())], text=True)
    assert loaded.split() == []
