"""Running one job. The local pool and the Celery workers both come here."""

import faulthandler
import logging
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import timedelta
from functools import partial
from uuid import UUID

from heartloop.beat_edits import service as beat_edits
from heartloop.db.database import Database
from heartloop.files import FileStore
from heartloop.jobs import ledger
from heartloop.jobs.models import JobStatus
from heartloop.kit.repeat import repeating
from heartloop.recordings import results
from heartloop.settings import Settings

log = logging.getLogger(__name__)

_STDERR = 2  # By number: Celery replaces sys.stderr with something that has none.


class Runner:
    """Needs a process to itself, which it ends if an analysis outlasts its time."""

    def __init__(self, settings: Settings) -> None:
        self.db = Database(settings.database)
        self._files = FileStore(settings.data_dir)
        self._lease = timedelta(seconds=settings.job_lease_s)
        self._timeout_s = settings.job_timeout_s

    def run(self, job_id: UUID) -> None:
        """Safe to call any number of times, also at once."""
        with self.db.writing() as session:
            claimed = ledger.claim(session, job_id, self._lease)
            if claimed is None:
                return
            recording, attempt = claimed
            revision, edits = beat_edits.latest(session, recording.id)
        recording_id = recording.id
        try:
            vouch = partial(self._vouch, job_id, attempt)
            with repeating(vouch, self._lease.total_seconds() / 4), _time_limit(self._timeout_s):
                result = results.compute(self._files, recording, revision, edits)
            with self.db.writing() as session:
                if locked := ledger.lock(session, job_id):
                    job, _, patient = locked
                    # An attempt that was thought lost may have finished first. And if the beats
                    # were edited meanwhile, the job has been queued afresh.
                    current = beat_edits.latest(session, recording_id)[0] == revision
                    if current and job.status is not JobStatus.DONE:
                        session.merge(result)  # It may replace an earlier analysis.
                        ledger.end(session, job, patient)
        except Exception:
            log.exception("Attempt %d at recording %s failed", attempt, recording_id)
            with self.db.writing() as session:
                ledger.give_up(session, job_id, attempt)

    def _vouch(self, job_id: UUID, attempt: int) -> None:
        with self.db.writing() as session:
            ledger.vouch(session, job_id, attempt)


@contextmanager
def _time_limit(limit_s: float) -> Iterator[None]:
    """Works even when the process is stuck in compiled code, and logs where."""
    faulthandler.dump_traceback_later(limit_s, exit=True, file=_STDERR)
    try:
        yield
    finally:
        faulthandler.cancel_dump_traceback_later()
