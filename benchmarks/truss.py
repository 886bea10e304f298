"""Time `spanrisk truss`, report included, against merely importing its libraries."""

import resource
import subprocess
import sys
import time
from pathlib import Path
from tempfile import TemporaryDirectory

from spanrisk.locations import RESOURCES

IMPORTS = "import pandas, pydantic, scipy.linalg, scipy.special, matplotlib.figure"
CASES = {
    "pratt": ("pratt.yaml", []),
    "space": ("space-truss.yaml", ["--set", "layout.panels=14", "--set", "analysis.positions=30"]),
}


def timed(*arguments: str) -> tuple[float, float]:
    """The wall and processor times of a Python process, with its children."""

    def used() -> float:
        usage = resource.getrusage(resource.RUSAGE_CHILDREN)
        return usage.ru_utime + usage.ru_stime

    start, before = time.perf_counter(), used()
    subprocess.run([sys.executable, *arguments], check=True, stdout=subprocess.DEVNULL)
    return time.perf_counter() - start, used() - before


def main() -> None:
    _, importing = timed("-c", IMPORTS)
    for name in sys.argv[1:] or CASES:
        file, options = CASES[name]
        path = str(RESOURCES / "examples" / file)
        with TemporaryDirectory() as out:
            wall, processor = timed("-m", "spanrisk", "truss", path, *options, "--out", out)
            members = len((Path(out) / "members.csv").read_bytes().splitlines()) - 1
        print(
            f"{name}, {members} members: {wall:.1f} s ({processor:.1f} s of processor time,"
            f" {processor / importing:.1f} times that of the imports)"
        )


if __name__ == "__main__":
    main()
