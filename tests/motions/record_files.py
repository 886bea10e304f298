"""Small record files, written as the data centres lay them out."""

import numpy as np

WEST2 = "NPTS= {count:6d}, DT= {dt:7.4f} SEC,   0 POLE @    30.00000 HZ"


def shaking(count=203, seed=0):
    return np.round(np.random.default_rng(seed).normal(0, 0.1, count), 6)


def rows(samples, form, per_line):
    fields = [format(sample, form) for sample in samples]
    return ["".join(fields[at : at + per_line]) for at in range(0, len(fields), per_line)]


def at2(samples, dt=0.01, name="090", size=WEST2, count=None, form="15.7E"):
    header = [
        "PEER NGA STRONG MOTION DATABASE RECORD",
        f"Düzce, Turkey, 11/12/1999, Bolu, {name}",
        "ACCELERATION TIME SERIES IN UNITS OF G",
        size.format(count=len(samples) if count is None else count, dt=dt),
    ]
    return "\n".join(header + rows(samples, form, 5)) + "\n"


def v1(channels, rate=100):
    lines = []
    for number, (name, samples) in enumerate(channels.items(), 1):
        lines += [
            "Uncorrected Accelerogram Data             Processed: 01/02/20, CGS",
            "Station No. 1   34.000N, 117.000W    Etna    s/n 1  (3 Chns of  3 at Sta)",
            f"{'Test Hill':42}CGS",
            f"Chan  {number}: {name:>7}",
            "    1  100    1    3    3  200",
            f"{len(samples):6d} Accelerogram points at {rate} pts/sec in units of g .  "
            "    Format: (8f9.6)",
            *rows(samples, "9.6f", 8),
            f"/&  ----------  End of Data for Channel  {number}  ----------",
        ]
    return "\n".join(lines) + "\n"
