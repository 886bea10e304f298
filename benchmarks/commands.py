"""A viaduct study with retrofits, and the commands that follow it, here and in an earlier release.

    python benchmarks/commands.py RECORDS CHECKOUT

Both run the release's template with its four retrofits, on the same records and levels. Each
starts with an empty cache. So its first study also compiles, and its second does not. Linux and
macOS.
"""

import os
import shutil
import sys
import tempfile
from itertools import product
from pathlib import Path

import yaml
from cases import checkouts
from stages import seconds_by_rule
from study_cost import Cost, measured

from spanrisk.core.study_folder import CONFIG, RESULTS, WORK
from spanrisk.locations import RESOURCES
from spanrisk.motions.discovery.listing import list_records

LEVELS = [0.05, 0.1, 0.2, 0.35, 0.6, 1.0]  # the tutorial's


def timed(source: Path, study: Path, *arguments: str) -> Cost:
    os.environ.update(PYTHONPATH=str(source), SPANRISK_CACHE=str(study.with_suffix(".cache")))
    return measured(sys.executable, "-m", "spanrisk", *arguments)


def write_study(study: Path, release: Path, records: str) -> None:
    config = yaml.safe_load((release.parent / "resources/examples/viaduct.yaml").read_bytes())
    config["intensity"]["levels"] = LEVELS
    config["records"] = str(Path(records).absolute()) if Path(records).exists() else records
    config["hazard"] = str(RESOURCES / "examples/site-hazard.csv")
    (study / CONFIG).parent.mkdir(parents=True)
    (study / CONFIG).write_text(yaml.safe_dump(config, sort_keys=False))


def main() -> None:
    records, sources = checkouts(__doc__)
    record = list_records(records, Path.cwd()).entries[0].name
    commands = [
        ("run", "--cores=2"),
        ("run", "--cores=2"),
        ("check",),
        ("check",),  # the first one also draws the model
        ("show", f"--record={record}", "--level=0.6"),
        ("event", "--im=0.25"),
    ]
    with tempfile.TemporaryDirectory() as scratch:
        studies = {name: Path(scratch, name) for name in sources}
        for study in studies.values():
            write_study(study, sources["release"], records)
        print(f"{'':<8}{'release: wall, CPU, MB':>24}{'now: wall, CPU, MB':>24}{'as fast':>16}")
        for command, *options in commands:
            for study, made in (
                product(studies.values(), (WORK, RESULTS)) if command == "run" else ()
            ):
                shutil.rmtree(study / made, ignore_errors=True)
            old, new = (
                timed(sources[name], study, command, str(study), *options)
                for name, study in studies.items()
            )
            ratios = old.wall_s / new.wall_s, old.cpu_s / new.cpu_s
            figures = "".join(f"{each:>8.1f}" for each in (*old, *new, *ratios))
            print(f"{command:<8}{figures}", flush=True)
            if command == "run":
                whole_s = new.cpu_s
        print(f"--version takes {timed(sources['now'], studies['now'], '--version').cpu_s:.2f} s.")
        analysing_s = seconds_by_rule(studies["now"])["analyse"]
        print(f"All that is not analysis takes {1 - analysing_s / whole_s:.0%} of the run's CPU.")


if __name__ == "__main__":
    main()
