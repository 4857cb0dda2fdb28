"""PhysioNet's WFDB records: a text header, and signal files beside it.

Importing the wfdb package takes about as long as a whole short analysis should, as it loads
pandas. So the header and the common storage formats are read here, and checked against wfdb in
the tests; wfdb decodes the rare formats.
"""

from heartloop_core.formats.wfdb_record.header import recognises
from heartloop_core.formats.wfdb_record.reader import read

__all__ = ["read", "recognises"]
