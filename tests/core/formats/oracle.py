"""The wfdb package, which the WFDB reader is checked against."""

import warnings

with warnings.catch_warnings():
    # As it is imported, wfdb 4.3 makes a call that pandas 3.1 deprecates.
    warnings.filterwarnings("ignore", "The inplace keyword")
    import wfdb

__all__ = ["wfdb"]
