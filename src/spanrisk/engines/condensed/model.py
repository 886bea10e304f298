"""The condensed model: all that an analysis needs, without OpenSees. It is kept in one file."""

import json
from collections.abc import Sequence
from dataclasses import dataclass, fields, is_dataclass
from pathlib import Path
from typing import Any

import numpy as np
from scipy import sparse

from spanrisk.core.arrays import Floats, Indices
from spanrisk.core.files import replacing
from spanrisk.engines.condensed.native.kernels import Singles
from spanrisk.engines.condensed.native.stages import Stage
from spanrisk.engines.condensed.solver.structures import RecorderTable, SteelSections, Tangents
from spanrisk.engines.condensed.solver.tiles import Pattern

_SAME_DAMPING = 0.03  # a peak moves by at most this share, which is within the audit's tolerance


@dataclass
class SteelSubstructure:
    """A substructure that has steel members, which need the plastic correction."""

    sections: SteelSections
    rest_strains: Singles
    rest_readings: Singles
    recorders: Indices
    """Which of the model's recorders each reading is, or -1."""
    strains: sparse.csr_array
    stiffness: sparse.csr_array
    """S and K on the interior equations, for eq. (21)."""
    places: list[tuple[int, int]]
    """Each section's element, and its number in that element. A blank one has zeros."""
    rigidities: Floats
    """For each kind of section, its elastic stiffness."""


@dataclass
class ResponseTable:
    """The responses that a replay may read: those of recorders and of the nonlinear elements."""

    names: Any
    """An array with the text of each `Response`."""
    rows: sparse.csr_array
    rest: Floats
    """A response is its row times the state, plus this."""
    elements: list[int]
    rate_dependent: list[int]
    """The nonlinear elements, and those of them whose forces depend on velocities."""


@dataclass
class Condensed:
    """Fields that `solver/structures.py` has too are explained there."""

    mass: sparse.csr_array
    damping: sparse.csr_array
    stiffness: sparse.csr_array
    """M_u, C_u and K_u of eq. (4)."""
    rest_diagonal: Floats
    """The diagonal of the interface's tangent stiffness under gravity."""
    coupling: sparse.csr_array
    mode_masses: Floats
    mode_damping: Floats
    mass_damping: float
    """β of each mode, and α, in eq. (5)."""
    ground_loads: Floats

    state: Floats
    parts: dict[str, list[int]]
    """Where each named part of the state starts and ends."""
    stages: list[Stage]
    first_resisting: int
    first_damping: int
    unbalances: Indices
    tolerance: float
    noise: float
    corotational: bool
    compatibility: sparse.csr_array
    minus_equilibrium: sparse.csr_array
    pattern: Pattern
    tangents: Tangents
    substructures: list[SteelSubstructure]

    summing: sparse.csr_array
    rest_sums: Floats
    recorders: RecorderTable
    recorder_numbers: Indices
    """The indices of those among the model's recorders."""
    owners: Indices
    """For all the model's recorders, the index of the component and of the place."""
    first_logged: int
    logged: int
    logged_calls: Any
    """The calls that the user's functions make to OpenSees, or None without such functions."""
    responses: ResponseTable


_FIELDS = [field.name for field in fields(Condensed)]
_KINDS = {
    kind.__name__: kind
    for kind in (
        SteelSubstructure,
        Stage,
        RecorderTable,
        ResponseTable,
        SteelSections,
        Tangents,
        Pattern,
    )
}


def save_condensed(path: Path, model: Condensed) -> None:
    arrays: dict[str, Any] = {}

    def plain(value: Any) -> Any:
        if is_dataclass(value):
            return {"kind": type(value).__name__, "of": plain(list(vars(value).values()))}
        if isinstance(value, sparse.csr_array):
            parts = [value.data, value.indices, value.indptr, value.shape]
            return {"kind": "sparse", "of": plain(parts)}
        if isinstance(value, tuple):
            return {"kind": "tuple", "of": plain(list(value))}
        if isinstance(value, np.ndarray):
            arrays[name := str(len(arrays))] = value
            return {"kind": "array", "of": name}
        return list(map(plain, value)) if isinstance(value, list) else value

    outline = json.dumps(plain(model), default=int).encode()
    with replacing(path) as partial, partial.open("wb") as stream:
        np.savez(stream, outline=np.frombuffer(outline, np.uint8), **arrays)


def load_condensed(path: Path) -> Condensed:
    return Condensed(*_stored_fields(path, _FIELDS))


def _stored_fields(path: Path, names: Sequence[str]) -> list[Any]:
    """Read only these fields of a stored model."""
    with np.load(path) as arrays:

        def rebuilt(value: Any) -> Any:
            if isinstance(value, list):
                return list(map(rebuilt, value))
            if not isinstance(value, dict) or "kind" not in value:
                return value
            kind, parts = value["kind"], rebuilt(value["of"])
            if kind == "sparse":
                return sparse.csr_array(tuple(parts[:3]), shape=parts[3])
            if kind in ("array", "tuple"):
                return arrays[parts] if kind == "array" else tuple(parts)
            return _KINDS[kind](*parts)

        stored = dict(zip(_FIELDS, json.loads(arrays["outline"].tobytes())["of"], strict=True))
        return [rebuilt(stored[name]) for name in names]


def same_linear_part(one: Path, other: Path) -> bool:
    """Whether two stored models have the same reduced mass, stiffness, loads and damping.

    Rayleigh damping follows the first period, which any change of a bearing moves a little.
    """

    def arrays(path: Path) -> list[tuple[Floats, float]]:
        names = "mass stiffness coupling mode_masses ground_loads damping mode_damping mass_damping"
        *matrices, masses, loads, damping, on_modes, on_mass = _stored_fields(path, names.split())
        exact = *(each.data for each in matrices), masses, loads
        near = damping.diagonal(), on_modes, np.array([on_mass])
        return [*((each, 0.0) for each in exact), *((each, _SAME_DAMPING) for each in near)]

    return all(
        ours.shape == theirs.shape and np.allclose(ours, theirs, rtol=share, atol=0.0)
        for (ours, share), (theirs, _) in zip(arrays(one), arrays(other), strict=True)
    )
