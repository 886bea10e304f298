"""Time `spanrisk fit` on a million demands, against pandas merely reading and writing them."""

import resource
import subprocess
import sys
import time
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
import pandas as pd

RECORDS, LEVELS = 100_000, 10
LIMITS = "drift: {states: {slight: 0.7, moderate: 1.5, extensive: 2.5, complete: 4}}\n"


def demands() -> pd.DataFrame:
    """Drift is 2.5 times the intensity times a record's own factor: `moderate` has median 0.6."""
    record = np.repeat(np.arange(RECORDS), LEVELS)
    im = np.tile(np.arange(1, LEVELS + 1) / 5, RECORDS)
    factor = np.random.default_rng(1).lognormal(0, 0.35, RECORDS)[record]
    return pd.DataFrame({"record": record, "im": im, "status": "ok", "drift": 2.5 * im * factor})


def main() -> None:
    with TemporaryDirectory() as scratch:
        table, limits, out = (Path(scratch) / name for name in ("t.csv", "limits.yaml", "out"))
        demands().to_csv(table, index=False, float_format="%.5g")
        limits.write_text(LIMITS)
        start = time.perf_counter()
        pd.read_csv(table).to_csv(table.with_name("copy.csv"))
        copying = time.perf_counter() - start
        command = [sys.executable, "-m", "spanrisk", "fit", str(table), "--limits", str(limits)]
        start = time.perf_counter()
        subprocess.run([*command, "--out", str(out)], check=True)
        fitting = time.perf_counter() - start
        size = (out / "report.html").stat().st_size
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    print(f"{fitting:.1f} s ({usage.ru_utime + usage.ru_stime:.1f} s of processor time)")
    print(f"{usage.ru_maxrss / 1024:.0f} MB of memory at the most")
    print(f"{fitting / copying:.1f} times pandas' copy; the report takes {size / 1e6:.1f} MB")


if __name__ == "__main__":
    main()
