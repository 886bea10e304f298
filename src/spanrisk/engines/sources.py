"""The code that each engine's results depend on. Importing this loads no solver."""

from functools import cache
from importlib import metadata

from spanrisk.files import digest, source_digest

_SHARED = ("bridge/frame.py", "engines/assembly.py", "engines/interface.py", "engines/modes.py")
_LIBRARIES = {
    "opensees": ("openseespy", "numpy", "scipy"),
    "condensed": ("openseespy", "numpy", "scipy", "numba"),
}


@cache
def installed(package: str) -> str:
    try:
        return metadata.version(package)
    except metadata.PackageNotFoundError:
        return "not installed"


def engine_code(name: str) -> str:
    versions = [installed(package) for package in _LIBRARIES[name]]
    return digest(source_digest(*_SHARED, f"engines/{name}"), versions)
