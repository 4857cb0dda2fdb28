"""The Celery app and its one task."""

from functools import cache
from uuid import UUID

from heartloop.jobs.broker import TASK, celery_app
from heartloop.jobs.runner import Runner
from heartloop.settings import Settings

settings = Settings()
if settings.broker_url is None:
    raise SystemExit("A worker needs HEARTLOOP_BROKER_URL.")

app = celery_app(settings.broker_url.get_secret_value())


@cache
def _runner() -> Runner:
    """Made on first use, after the fork, so that no two processes share a connection."""
    return Runner(settings)


@app.task(name=TASK)
def run_job(job_id: str) -> None:
    _runner().run(UUID(job_id))
