"""Time `spanrisk scour` on ten million samples, against NumPy merely drawing their normals."""

import resource
import subprocess
import sys
import time
from tempfile import TemporaryDirectory

import numpy as np

from spanrisk.locations import RESOURCES

SAMPLES = 10_000_000


def main() -> None:
    generator, start = np.random.default_rng(1), time.process_time()
    for _ in range(100):
        generator.standard_normal((SAMPLES // 100, 3))
    drawing = time.process_time() - start
    command = [sys.executable, "-m", "spanrisk", "scour", str(RESOURCES / "examples/pier.yaml")]
    with TemporaryDirectory() as out:
        start = time.perf_counter()
        subprocess.run([*command, "--set", f"samples={SAMPLES}", "--out", out], check=True)
        elapsed = time.perf_counter() - start
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    processor = usage.ru_utime + usage.ru_stime
    megabytes = usage.ru_maxrss * (1 if sys.platform == "darwin" else 1024) / 1e6
    print(f"{elapsed:.1f} s ({processor:.1f} s of processor time), {megabytes:.0f} MB at most")
    print(f"{processor / drawing:.1f} times the processor time of drawing the normals")


if __name__ == "__main__":
    main()
