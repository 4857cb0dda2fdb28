"""Running one job. The local pool and the Celery workers both come here."""

import faulthandler
import logging
import os
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from datetime import datetime, timedelta
from functools import partial
from uuid import UUID

from heartloop.beat_edits import service as beat_edits
from heartloop.db.database import Database
from heartloop.jobs import ledger
from heartloop.jobs.models import Job, JobStatus, Work
from heartloop.kit.clock import now
from heartloop.kit.repeat import repeating
from heartloop.recordings import results
from heartloop.recordings.models import Recording, Result
from heartloop.settings import Settings
from heartloop.storage import disposal
from heartloop.storage.files import FileStore
from heartloop.studies import computing
from heartloop.studies.models import Study, StudyResult
from heartloop_core import BeatEdit

log = logging.getLogger(__name__)

#: Quick work takes a second or two. One that hangs must soon give its process back.
QUICK_TIMEOUT_S = 60
_STDERR = 2  # By number: Celery replaces sys.stderr with something that has none.


class Runner:
    """Needs a process to itself, which it ends if an analysis outlasts its time."""

    def __init__(self, settings: Settings) -> None:
        self.db = Database(settings.database)
        self._files = FileStore(settings)
        self._lease = timedelta(seconds=settings.job_lease_s)
        self._timeout_s = settings.job_timeout_s

    def run(self, key: UUID) -> None:
        """Safe to call any number of times, also at once."""
        with self.db.writing() as session, ledger.locked(session, key) as found:
            if not (found and found[0].claim(self._lease)):
                return
            work, recording = found
            revision, edits = beat_edits.latest(session, recording.id)
        try:
            self._attempt(work, recording, revision, edits)
        except Exception:
            log.exception("Attempt %d at recording %s failed", work.attempts, recording.id)
            with self.db.writing() as session, ledger.locked(session, key) as found:
                if found:
                    found[0].give_up(work.attempts)

    def _attempt(
        self, work: Job | Study, recording: Recording, revision: int, edits: Sequence[BeatEdit]
    ) -> None:
        stopwatch = _Stopwatch(work.queued_at or now())
        stopwatch.lap("wait")
        limit_s = self._timeout_s if work.slow else min(self._timeout_s, QUICK_TIMEOUT_S)
        vouching = repeating(partial(self._vouch, work), self._lease.total_seconds() / 4)
        with vouching, _time_limit(limit_s):
            outcome = (
                results.compute(self._files, recording, revision, edits, stopwatch.lap)
                if isinstance(work, Job)
                else computing.compute(self._files, recording, work, revision, edits)
            )
        stopwatch.lap("save_files")
        with self.db.writing() as session:
            with ledger.locked(session, work.id) as found:
                # If the beats were edited meanwhile, an analysis has been queued afresh.
                stale = (
                    isinstance(work, Job)
                    and beat_edits.latest(session, recording.id)[0] != revision
                )
                # An attempt that was thought lost may have finished first.
                if found is None or found[0].status is JobStatus.DONE or stale:
                    disposal.discard(session, recording, outcome)
                    return
                earlier = (
                    session.get(Result, recording.id)
                    if isinstance(work, Job)
                    else session.get(StudyResult, work.id)
                )
                disposal.discard(session, recording, earlier)
                session.merge(outcome)
                found[0].end()
            stopwatch.lap("assess")
            if isinstance(found[0], Job):
                found[0].stages_s = stopwatch.laps_s
        fields = {"recording_id": recording.id, "stages_s": stopwatch.laps_s}
        log.info("Finished with recording %s", recording.id, extra={"fields": fields})

    def _vouch(self, work: Work) -> None:
        with self.db.writing() as session:
            ledger.vouch(session, work)


class _Stopwatch:
    def __init__(self, started_at: datetime) -> None:
        self._last = started_at
        self.laps_s: dict[str, float] = {}

    def lap(self, stage: str) -> None:
        before, self._last = self._last, now()
        self.laps_s[stage] = round((self._last - before).total_seconds(), 4)


def give_way() -> None:
    """For a process of the slow lane: let the others have the processor first."""
    if os.name == "posix":
        os.nice(10)


@contextmanager
def _time_limit(limit_s: float) -> Iterator[None]:
    """Works even when the process is stuck in compiled code, and logs where."""
    faulthandler.dump_traceback_later(limit_s, exit=True, file=_STDERR)
    try:
        yield
    finally:
        faulthandler.cancel_dump_traceback_later()
