"""One way to log, for the server and its pool."""

import logging


def configure() -> None:
    logging.basicConfig(format="%(asctime)s %(levelname)s %(name)s: %(message)s")
    logging.getLogger("heartloop").setLevel(logging.INFO)
