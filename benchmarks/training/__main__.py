"""`python -m benchmarks.training [STAGE…]` fits the networks afresh and stores them."""

import sys

from benchmarks.training import STAGES, train
from benchmarks.training.fitting import save

if __name__ == "__main__":
    if unknown := set(sys.argv[1:]) - set(STAGES):
        raise SystemExit(f"No stage {', '.join(unknown)}; choose from {', '.join(STAGES)}.")
    wanted = [stage for stage in STAGES if stage in sys.argv[1:] or not sys.argv[1:]]
    for name, network in train(wanted, held_out=set()).items():
        save(name, network)
