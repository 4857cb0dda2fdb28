"""Simulated recordings, as the bytes of a file to upload."""

import math

from heartloop_core.simulator import Scenario, simulate


def as_csv(samples_mv, sampling_rate_hz=250, header="time_s,I_mV"):
    cells = ("" if math.isnan(value) else f"{value:.4f}" for value in samples_mv)
    rows = (f"{index / sampling_rate_hz:.4f},{cell}" for index, cell in enumerate(cells))
    return "\n".join([header, *rows, ""]).encode()


def simulated_mv(**scenario):
    """At 250 Hz. Takes the fields of `Scenario`."""
    return simulate(Scenario(sampling_rate_hz=250, **scenario)).recording.samples_mv


def simulated_csv(*, lead="I", **scenario):
    return as_csv(simulated_mv(**scenario), header=f"time_s,{lead}_mV")


def flat_csv(level_mv=0.0):
    """Well formed, and without a beat."""
    return as_csv([level_mv] * 7500)
