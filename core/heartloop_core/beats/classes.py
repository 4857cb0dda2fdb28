"""The AAMI class of each beat."""

import numpy as np
from numpy.typing import NDArray

from heartloop_core.arrays import Floats
from heartloop_core.models import NETWORKS

Labels = NDArray[np.str_]

NETWORK = "beat_classes"
#: In the order of the network's outputs.
CLASSES = np.array(list("NQSV"))
#: The network learned from recordings far richer in ectopic beats than most.
PRIOR_CORRECTION = np.array([1.0, 1.0, 0.5, 0.6])


def classify(traits: Floats) -> Labels:
    chances = NETWORKS[NETWORK].chances(traits)
    labels: Labels = CLASSES[np.argmax(chances * PRIOR_CORRECTION, axis=1)]
    return labels
