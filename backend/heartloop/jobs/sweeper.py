"""Sending again what a broker or a worker has lost."""

from datetime import timedelta

from heartloop.jobs import ledger
from heartloop.services import Services

#: Jobs behind a longer queue are probably just waiting, and repeats would only fill the broker.
MAX_BACKLOG = 200


def sweep(services: Services, lease: timedelta) -> None:
    backlog = services.queue.backlog()
    if backlog is None or backlog >= MAX_BACKLOG:
        return
    with services.db.writing() as session:
        job_ids = ledger.take_neglected(session, lease, MAX_BACKLOG - backlog)
    for job_id in job_ids:
        services.queue.send(job_id)
