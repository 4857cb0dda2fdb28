"""What `heartloop worker` becomes: a Celery worker for quick jobs, and a second for slow ones."""

import gc
import multiprocessing
import os
import signal
import threading

from heartloop.jobs.broker import QUEUE, SLOW_QUEUE
from heartloop.jobs.runner import give_way
from heartloop_worker.app import app, settings


def _work(name: str, queue: str, concurrency: int) -> None:
    # Workers share nothing but the job table, so they need not find one another.
    options = [f"--hostname={name}@%h", f"--queues={queue}", f"--concurrency={concurrency}"]
    app.worker_main(["--quiet", "worker", "--without-gossip", "--without-mingle", *options])


def _work_slowly() -> None:
    give_way()
    if parent := multiprocessing.parent_process():
        threading.Thread(target=_stop_after, args=(parent,), daemon=True).start()
    _work("slow", SLOW_QUEUE, settings.slow_concurrency)


def _stop_after(other: multiprocessing.process.BaseProcess) -> None:
    """The two stop together, so that whatever watches this command starts both again."""
    other.join()
    os.kill(os.getpid(), signal.SIGTERM)


if __name__ == "__main__":
    gc.freeze()  # Or each forked process would soon copy all that was imported.
    slow = multiprocessing.get_context("fork").Process(target=_work_slowly)
    slow.start()
    threading.Thread(target=_stop_after, args=(slow,), daemon=True).start()
    try:
        _work("celery", QUEUE, settings.concurrency)
    finally:
        slow.terminate()
