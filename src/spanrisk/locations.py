"""Where the workflow, its resources and the user's cache are."""

import os
from pathlib import Path

_PACKAGE = Path(__file__).parent

# A wheel carries the Snakefile and its folders inside the package; a checkout, beside `src`.
BUNDLE = _PACKAGE / "bundle" if (_PACKAGE / "bundle").is_dir() else _PACKAGE.parent.parent
RESOURCES = BUNDLE / "resources"


def cache_folder() -> Path:
    """Fetched record sets and compiled kernels. `SPANRISK_CACHE` moves it."""
    if chosen := os.environ.get("SPANRISK_CACHE"):
        return Path(chosen).absolute()
    from platformdirs import user_cache_path

    return user_cache_path("spanrisk", appauthor=False)
