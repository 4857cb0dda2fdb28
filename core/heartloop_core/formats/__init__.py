"""From a file to a `Recording`, and back. The format is found from the content, not the name."""

from heartloop_core.formats import plain_csv
from heartloop_core.formats.reading import Member, bundle, read, read_all
from heartloop_core.formats.writers import write

__all__ = ["Member", "bundle", "plain_csv", "read", "read_all", "write"]
