"""Files in each layout, written without the readers' own code."""

import numpy as np
import pytest

from heartloop_core import ReadError
from heartloop_core.formats import read

#: Whole microvolts of both signs, from 0 to over a millivolt.
WAVE_MV = np.round(1.3 * np.sin(np.arange(1200) / 17) ** 3, 3)
PERSON = "Quillfeather"
JUNK = [bytes([byte]) for byte in b'\0\xff\n\r\t ,;.:"#-+e0159x/~'] + [b"9" * 9, b"1e308", b"nan"]


def refusal(path, **options):
    with pytest.raises(ReadError) as caught:
        read(path, **options)
    assert PERSON.lower() not in f"{caught.value} {caught.value.question}".lower()
    assert "1931" not in f"{caught.value} {caught.value.question}"
    return caught.value


def apple(values_uv=WAVE_MV * 999.9, *, mark=".", rate="512 hertz", lead="Lead I", unit="µV"):
    header = (
        f'Name,{PERSON}\nDate of Birth,"Mar 4, 1931"\nRecorded Date,2024-05-06 07:08:09 +0200\n'
        "Classification,Heart Rate Over 120\nSymptoms,Fatigue,Dizziness\nSoftware Version,1.90\n"
        f'Device,"Watch6,7"\nSample Rate,{rate}\n\n\nLead,{lead}\nUnit,{unit}\n\n'
    )
    return header + "".join(f"{value:.3f}\n".replace(".", mark) for value in values_uv)


def table(header="time_s,I_mV", row="{t:.3f},{v:.3f}", *, rate_hz=500, values=WAVE_MV, skip=()):
    rows = [
        row.format(n=n, t=n / rate_hz, ms=1000 * n / rate_hz, v=value, uv=round(value * 1000))
        for n, value in enumerate(values)
        if n not in skip
    ]
    return "\n".join(([header] if header else []) + rows) + "\n"


def edf(digital, *, width=200, unit="uV", records=None, duration="1", onsets=None, label="ECG I"):
    """One channel at a count to the unit; with onsets, an EDF+D file."""
    blocks = np.asarray(digital, "<i2").reshape(-1, width)
    channels = [(label, "", unit, -32768, 32767, -32768, 32767, "", width, "")]
    if onsets is not None:
        channels.append(("EDF Annotations", "", "", -1, 1, -32768, 32767, "", 16, ""))
    fields = [
        ("0", 8),
        (f"X F 04-MAR-1931 {PERSON}", 80),
        ("Startdate 06-MAY-2024 X X X", 80),
        ("06.05.2407.08.09", 16),
        (256 * (1 + len(channels)), 8),
        ("" if onsets is None else "EDF+D", 44),
        (len(blocks) if records is None else records, 8),
        (duration, 8),
        (len(channels), 4),
    ]
    for place, size in enumerate((16, 80, 8, 8, 8, 8, 8, 80, 8, 32)):
        fields += [(channel[place], size) for channel in channels]
    content = "".join(str(value).ljust(size) for value, size in fields).encode("latin-1")
    for number, block in enumerate(blocks):
        content += block.tobytes()
        if onsets is not None:
            content += f"+{onsets[number]}\x14\x14".encode().ljust(32, b"\0")
    return content


def wfdb_record(folder, header, digital=(), name="r"):
    (folder / f"{name}.dat").write_bytes(np.asarray(digital, "<i2").tobytes())
    (folder / f"{name}.hea").write_text(f"{header}\n# {PERSON}, born 1931\n")
    return folder / f"{name}.hea"


def mutated(content, rng):
    content = bytearray(content)
    for _ in range(rng.integers(1, 5)):
        place, junk = rng.integers(len(content) + 1), JUNK[rng.integers(len(JUNK))]
        removed = rng.choice([0, len(junk), 12, len(content)], p=[0.25, 0.6, 0.1, 0.05])
        content[place : place + removed] = junk
    return content
