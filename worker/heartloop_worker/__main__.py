"""What `heartloop worker` becomes."""

from heartloop_worker.app import app

if __name__ == "__main__":
    # Workers share nothing but the job table, so they need not find one another.
    app.worker_main(["worker", "--loglevel=INFO", "--without-gossip", "--without-mingle"])
