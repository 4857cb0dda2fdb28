"""From a stored original to a stored result."""

from sqlalchemy.orm import Session

import heartloop_core
from heartloop.alerts import service as alerts
from heartloop.files import FileStore, Shelf
from heartloop.norms import service as norms
from heartloop.patients.models import Patient
from heartloop.recordings import portraits, traces
from heartloop.recordings.models import Recording, Result
from heartloop_core.codes import BeatLabel
from heartloop_core.formats import read_alone

_ECTOPIC = (BeatLabel.SUPRAVENTRICULAR, BeatLabel.VENTRICULAR)


def compute(files: FileStore, recording: Recording) -> Result:
    """The slow part, which needs no database."""
    lead = read_alone(files.path(Shelf.ORIGINALS, recording.sha256), **recording.read_options)
    analysis = heartloop_core.analyze(lead)
    portrait = analysis.portrait
    return Result(
        recording_id=recording.id,
        analysis_version=analysis.version,
        rhythm=analysis.rhythm,
        population_light=analysis.population_light,
        light_reason=analysis.light_reason,
        t_shape=analysis.t_shape,
        ectopic_beats=sum(beat.label in _ECTOPIC for beat in analysis.beats),
        trace_sha256=traces.store(files, analysis.trace),
        trace_sampling_rate_hz=analysis.trace.sampling_rate_hz,
        measures=dict(analysis.measures),
        portrait_sha256=portraits.store(files, portrait) if portrait else None,
        average_beat=portraits.average_beat(portrait) if portrait else None,
        analysis=analysis.to_dict(),
    )


def save(session: Session, patient: Patient, recording: Recording, result: Result) -> None:
    """The result and all that follows from it, for a locked patient, in the one transaction."""
    session.add(result)
    norms.add(session, patient, recording, result)
    alerts.raise_for(session, recording, result)
