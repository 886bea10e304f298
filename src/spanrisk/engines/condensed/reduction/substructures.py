"""Substructuring after Craig & Bampton (1968).

The displacements that nonlinear elements touch are the interface, and are retained. The rest form
linear substructures. Each has its constraint modes and its lowest fixed-interface modes, eq. (2).
Residual vectors stand for the modes that are left out (Dickens, Nakagawa & Wittbrodt 1997).
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass

import numpy as np
from scipy import linalg, sparse
from scipy.sparse.linalg import LinearOperator, eigsh, splu

from spanrisk.core.arrays import Flags, Floats, Indices
from spanrisk.engines.condensed.extraction.gravity_state import GravityState
from spanrisk.engines.condensed.reduction.separators import partition
from spanrisk.engines.condensed.refusal import NotCondensable

_LOWEST_LEFT_OUT_HZ, _MOST_MODES = 25.0, 480
_MOST_DENSE_EQUATIONS = 300
_MOST_SHAPE_ENTRIES = 8_000_000  # with the copies that are made of them, a job stays under 500 MB


@dataclass
class Substructure:
    inside: Indices
    """Its interior equations, as indices among the free ones."""
    interface: Indices
    constraint_modes: Floats
    """Ψ, eq. (2)."""
    modes: Floats
    """Φ, eq. (3)."""
    masses: Floats
    damping: float
    """β, eq. (5)."""
    members: list[int]


def proportional_damping(full: GravityState) -> tuple[float, Floats]:
    """Return the commonest α, and for each equation the β that gives its damping, or NaN."""
    mass, damping, stiffness = full.mass, full.damping, full.stiffness
    factors = [(each.mass, sum(each[1:])) for each in full.rayleighs] + [(0.0, 0.0)]
    scale = sparse.diags_array(1 / np.sqrt(np.abs(damping.diagonal()) + 1e-300))
    found = {}
    for alpha in dict.fromkeys(alpha for alpha, _ in factors):
        found[alpha] = np.full(mass.shape[0], np.nan)
        for beta in sorted({beta for _, beta in factors}):
            misfit = abs(scale @ (damping - alpha * mass - beta * stiffness) @ scale).sum(axis=1)
            found[alpha][misfit < 1e-9] = beta
    return min(found.items(), key=lambda pair: np.isnan(pair[1]).sum())


def reduce_substructures(
    full: GravityState,
    touched: Flags,
    betas: Floats,
    reached: sparse.csr_array,
    watched: sparse.csr_array,
    modes: int,
) -> Iterator[Substructure]:
    """Divide the model. `watched` are the rows that recorders read.

    `reached` has a row for each steel member, with an entry for each equation that strains it.
    An equation whose damping differs from its neighbours' joins the interface, which allows any.
    """
    stiffness = full.stiffness
    joined = sparse.csr_array(
        abs(stiffness) + abs(full.mass) + abs(full.damping) + reached.T @ reached
    )
    rows, columns = joined.nonzero()
    kept = touched | np.isnan(betas) | (stiffness.diagonal() <= 0)
    kept[rows[~kept[columns] & (betas[rows] < betas[columns])]] = True
    substructures, label_of = partition(joined, kept), np.full(len(betas), -1)
    for label, own in enumerate(substructures):
        label_of[own] = label
    owners, (numbers, equations) = np.full(reached.shape[0], -1), reached.nonzero()
    np.maximum.at(owners, numbers, label_of[equations])

    entries = 0
    for label, own in enumerate(substructures):
        members = np.flatnonzero(owners == label).tolist()
        near = np.unique(joined[own].indices)
        interface = near[kept[near]]
        room = (_MOST_SHAPE_ENTRIES - entries) // len(own) - 2 * len(interface)
        recorded = watched[:, own] if members else None
        shapes = _shapes(full, own, interface, recorded, modes, room)
        entries += len(own) * (len(interface) + len(shapes[2]))
        yield Substructure(own, interface, *shapes, float(betas[own[0]]), members)
    for member in np.flatnonzero(owners < 0).tolist():  # it lies wholly on the interface
        interface, none = np.sort(equations[numbers == member]), np.zeros(0)
        shapes = np.zeros((0, len(interface))), np.zeros((0, 0)), none
        yield Substructure(interface[:0], interface, *shapes, 0.0, [member])


def _shapes(
    full: GravityState,
    own: Indices,
    interface: Indices,
    recorded: sparse.csr_array | None,
    count: int,
    room: int,
) -> tuple[Floats, Floats, Floats]:
    """Return Ψ, Φ and the modal masses. `room` is the most modes that memory allows."""
    if room < min(count, len(own)):
        raise NotCondensable(
            f"its {len(own):,} linear equations meet nonlinear elements in {len(interface):,} "
            "places, which is more than the fast engine can hold in memory"
        )
    stiffness, mass = full.stiffness[own], full.mass[own]
    inner, inner_mass = sparse.csc_array(stiffness[:, own]), mass[:, own]
    try:
        solve = splu(inner, permc_spec="MMD_AT_PLUS_A", diag_pivot_thresh=0.0).solve
        constraint_modes = -solve(stiffness[:, interface].toarray())  # eq. (2)
        modes = _modes(inner, inner_mass, solve, count, min(room, _MOST_MODES))
    except (RuntimeError, linalg.LinAlgError):
        raise NotCondensable("a part of it is a mechanism") from None
    loads = np.c_[inner_mass @ constraint_modes + mass[:, interface], full.ground_loads[own]]
    if recorded is not None:  # by reciprocity, this makes a recorder exact under plastic loads
        static = solve(recorded[np.diff(recorded.indptr) > 0].toarray().T)
        modes = _extended(modes, static, inner)
        loads = np.c_[loads, inner_mass @ static]
    modes = _extended(modes, solve(loads), inner)
    masses, turn = np.linalg.eigh(modes.T @ (inner_mass @ modes))  # eq. (3)
    return constraint_modes, modes @ turn[:, ::-1], np.maximum(masses[::-1], 0.0)


def _modes(
    stiffness: sparse.csc_array,
    mass: sparse.csr_array,
    solve: Callable[[Floats], Floats],
    count: int,
    most: int,
) -> Floats:
    """Return `count` fixed-interface modes, doubling that until they reach 25 Hz."""
    size, heavy = mass.shape[0], int(np.count_nonzero(mass.diagonal()))
    while count := min(count, heavy):
        if size <= _MOST_DENSE_EQUATIONS or 2 * count >= size:
            lowest = (size - count, size - 1)
            masses, shapes = linalg.eigh(
                mass.toarray(), stiffness.toarray(), subset_by_index=lowest
            )
        else:
            inverse = LinearOperator(mass.shape, solve, dtype=float)
            start = np.random.default_rng(0).normal(size=size)  # so that every run agrees
            masses, shapes = eigsh(mass, count, stiffness, Minv=inverse, v0=start, tol=1e-9)
        if (
            masses.min() * (2 * np.pi * _LOWEST_LEFT_OUT_HZ) ** 2 < 1
            or count == heavy
            or 2 * count > most
        ):
            return _extended(shapes[:, :0], shapes[:, masses > 1e-14 * masses.max()], stiffness)
        count *= 2
    return np.zeros((size, 0))


def _extended(basis: Floats, shapes: Floats, stiffness: sparse.csc_array) -> Floats:
    """Orthonormalise `shapes` against `basis` in the stiffness, and append what is left."""
    energies = np.einsum("ij,ij->j", shapes, stiffness @ shapes)
    real = energies > 0
    shapes = shapes[:, real] / np.sqrt(energies[real])
    for least in (1e-10, 0.5):
        for _ in range(2):
            shapes = shapes - basis @ (basis.T @ (stiffness @ shapes))
        values, turn = np.linalg.eigh(shapes.T @ (stiffness @ shapes))
        shapes = shapes @ (turn[:, values > least] / np.sqrt(values[values > least]))
    return np.c_[basis, shapes]
