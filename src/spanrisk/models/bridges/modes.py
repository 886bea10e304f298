"""The lowest modes of a structure with its bearings' gaps closed: Kφ = ω²Mφ.

Both solvers give the same digits in every run. ARPACK's usual random start would not, and the
bearings' gaps amplify such differences in a time history.
"""

import numpy as np
from scipy import linalg, sparse
from scipy.sparse.linalg import LinearOperator, eigsh, splu

from spanrisk.core.arrays import Floats
from spanrisk.core.errors import InputError
from spanrisk.core.opensees import OpenSees
from spanrisk.models.bridges.assembly import assemble_gaps_closed
from spanrisk.models.bridges.structure import Structure
from spanrisk.models.python_sparse import captured_matrix


def lowest_modes(ops: OpenSees, structure: Structure, count: int) -> tuple[Floats, Floats]:
    """Return frequencies in Hz, and for each mode every node's X, Y and Z at unit modal mass.

    This replaces the model that OpenSees holds.
    """
    assemble_gaps_closed(ops, structure)
    stiffness = captured_matrix(ops, ("Plain",), 0.0, 0.0, 1.0)
    equations = np.array([ops.nodeDOFs(tag + 1)[:3] for tag in range(len(structure.points))])
    ops.wipe()
    free, mass = equations >= 0, np.zeros(stiffness.shape[0])
    mass[equations[free]] = np.repeat(structure.masses, 3).reshape(-1, 3)[free]
    solve = _banded_modes if structure.banded else _sparse_modes
    frequencies, vectors = solve(stiffness, mass, count)
    return frequencies, vectors.T[:, equations] * free


def _sparse_modes(stiffness: sparse.csr_array, mass: Floats, count: int) -> tuple[Floats, Floats]:
    """The largest eigenvalues 1/ω² of √M·K⁻¹·√M, by Lanczos iteration from a seeded start."""
    solve = splu(stiffness.tocsc(), "MMD_AT_PLUS_A", 0.0, options={"SymmetricMode": True}).solve
    root = sparse.diags_array(np.sqrt(mass), format="csr")[:, np.flatnonzero(mass)]
    size, weights = root.shape[1], root.T
    flexibility = LinearOperator((size, size), lambda x: weights @ solve(root @ x), dtype=float)
    start = np.random.default_rng(0).standard_normal(size)
    values, vectors = eigsh(flexibility, min(count, size - 1), v0=start, tol=1e-10)
    return (values**-0.5 / (2 * np.pi))[::-1], (solve(root @ vectors) / values)[:, ::-1]


def _banded_modes(stiffness: sparse.csr_array, mass: Floats, count: int) -> tuple[Floats, Floats]:
    """The eigenvalues 1/ω² of √M·K⁻¹·√M on the equations that have mass, by a dense solution."""
    upper = sparse.triu(stiffness).tocoo()
    width = int((upper.col - upper.row).max())
    bands = np.zeros((width + 1, len(mass)))
    bands[width + upper.row - upper.col, upper.col] = upper.data
    try:
        cholesky = linalg.cholesky_banded(bands)
    except linalg.LinAlgError:
        raise InputError("model: these dimensions make the frame a mechanism") from None
    with_mass = np.flatnonzero(mass)
    root = np.zeros((len(mass), len(with_mass)))
    root[with_mass, np.arange(len(with_mass))] = np.sqrt(mass[with_mass])
    shapes = linalg.cho_solve_banded((cholesky, False), root)
    flexibility = np.sqrt(mass[with_mass])[:, None] * shapes[with_mass]
    wanted = (max(len(with_mass) - count, 0), len(with_mass) - 1)
    values, vectors = linalg.eigh(flexibility, subset_by_index=wanted)
    return (values**-0.5 / (2 * np.pi))[::-1], (shapes @ vectors / values)[:, ::-1]
