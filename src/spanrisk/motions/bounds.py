"""Limits on record files, all well above real records."""

from pathlib import Path

MAX_FILE_BYTES = 64 * 2**20  # on disk, and again once unpacked
MAX_SAMPLES = 2_000_000  # of one component
MAX_RECORDS = 10_000  # of one manifest
MAX_FILES = 50_000  # of one folder or zip
MAX_ZIP_BYTES = 2 * 2**30
MAX_INNER_ZIP_BYTES = 256 * 2**20  # a zip inside a zip is held in memory
MAX_UNPACKED_BYTES = 8 * 2**30  # all the members of a zip
MIN_DT_S = 1e-4
MAX_DT_S = 0.5
TOO_LARGE = f"larger than {MAX_FILE_BYTES // 2**20} MB, the limit for a record file"
TOO_MANY = f"holds more than {MAX_FILES:,} files, the limit for a folder or zip of records"


def why_unreadable(path: Path) -> str | None:
    """The reason not to open a record file, if there is one."""
    try:
        if not path.exists():
            return "no such file"
        if not path.is_file():
            return "a folder or a device, not a record file"
        return TOO_LARGE if path.stat().st_size > MAX_FILE_BYTES else None
    except OSError as error:
        return f"cannot be read ({error.strerror})"
