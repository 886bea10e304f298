"""What the setting `records` names, listed without reading a sample."""

from pathlib import Path

from spanrisk.errors import InputError, fault
from spanrisk.motions.catalogue import describe_set, set_names
from spanrisk.motions.entry import RecordEntry, RecordSet
from spanrisk.motions.manifest import read_manifest

__all__ = ["RecordEntry", "RecordSet", "list_records"]


def list_records(source: str, base: Path) -> RecordSet:
    """List a named set, or a manifest whose path is absolute or relative to `base`.

    A manifest that is no table of uniquely named records raises an InputError. Any other fault
    waits for `read_motion`, so that the faults of all records can be shown together.
    """
    if source in set_names():
        return _named(source)
    path = (Path.home() / source[2:] if source.startswith("~/") else base / source).absolute()
    try:
        is_file, is_folder = path.is_file(), path.is_dir()
    except OSError as error:
        raise InputError(fault(path, None, f"cannot be read ({error.strerror})")) from error
    if is_folder:
        raise InputError(fault(path, None, "this is a folder; give the manifest of its records"))
    if not is_file:
        cause = f"no such manifest, and {source!r} is not a named set ({', '.join(set_names())})"
        raise InputError(fault(path, None, cause))
    name = path.resolve().parent.name if path.stem.lower() == "manifest" else path.stem
    return RecordSet(name or path.stem, read_manifest(path))


def _named(name: str) -> RecordSet:
    described = describe_set(name)
    entries = tuple(
        RecordEntry(
            record.name,
            described.fingerprint(record),
            record.columns,
            inputs={record.origin.wheel.file_name: record.origin.wheel.sha256},
            set_name=name,
        )
        for record in described.records
    )
    return RecordSet(name, entries, named=True, note=described.note, credit=described.credit)
