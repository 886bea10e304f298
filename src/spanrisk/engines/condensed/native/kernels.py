"""The primitives that kernels are written with. See docs/development/kernels.md.

A kernel is plain Python that Numba compiles. It allocates nothing. It reads dataclasses of arrays,
whole numbers and floats, indexes arrays of one or two dimensions, and uses the vectors below.
`compiler.py` gives each of these functions its instructions; the bodies here run when interpreted.
"""

import ctypes
from collections.abc import Callable
from dataclasses import fields, is_dataclass
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import NDArray

type Singles = NDArray[np.float32]
type Vector = Any
"""Four doubles or eight singles. It adds, subtracts and multiplies, with a number too."""

KERNELS: list[Callable[..., Any]] = []

# How Numba calls: a status is returned, and the result is written through the first argument.
ENTRY = ctypes.CFUNCTYPE(
    ctypes.c_int32, ctypes.POINTER(ctypes.c_int64), ctypes.c_void_p, ctypes.c_int64, ctypes.c_int64
)
_STAGE = ctypes.CFUNCTYPE(None, *[ctypes.c_int64] * 6)


def kernel[F: Callable[..., Any]](function: F) -> F:
    KERNELS.append(function)
    return function


def load(array: NDArray[Any], start: int) -> Vector:
    """Return the vector that starts at an index of the flattened array."""
    return array.reshape(-1)[start : start + 32 // array.itemsize].copy()


def store(array: NDArray[Any], start: int, vector: Vector) -> None:
    array.reshape(-1)[start : start + len(vector)] = vector


def filled(array: NDArray[Any], number: float) -> Vector:
    """Return a vector of the array's precision, with the number in every lane."""
    return np.full(32 // array.itemsize, number, array.dtype)


def larger(first: Vector, second: Vector) -> Vector:
    return np.maximum(first, second)


def smaller(first: Vector, second: Vector) -> Vector:
    return np.minimum(first, second)


def absolute(vector: Vector) -> Vector:
    return np.abs(vector)


def total_of(vector: Vector) -> float:
    return np.float64(vector.sum())  # a plain float would not widen the singles added to it


def largest(vector: Vector) -> float:
    return float(vector.max())


def exceeds(first: Vector, second: Vector) -> bool:
    """Return whether any lane of the first is the larger."""
    return bool((first > second).any())


def call(address: Any, structure: Any, action: int) -> int:
    """Call a separately compiled kernel with the address of a packed structure."""
    if callable(address):  # an interpreted kernel, with the dataclass itself
        return int(address(structure, action))
    result = ctypes.c_int64()
    ENTRY(address)(result, None, int(structure), action)
    return result.value


def run_stage(table: NDArray[np.int64], row: int) -> None:
    """Call the function whose address and six arguments are a row of the table."""
    stage_call(table[row])()


def stage_call(row: NDArray[np.int64]) -> Callable[[], None]:
    """Return a row's function with its present arguments, for Python to call many times."""
    address, *arguments = row.tolist()
    return partial(_STAGE(address), *map(ctypes.c_int64, arguments))


class Packed:
    """A dataclass as a kernel reads it: a table with a word for each field.

    A number stands in its word. An array's word points to (data, length, width), and so does a
    tuple's. A nested dataclass's words stand in line, so grouping fields costs nothing. The arrays
    are shared, so both sides see each other's changes.
    """

    def __init__(self, structure: Any) -> None:
        self._alive: list[Any] = []
        self.structure, self.address = structure, self._word(structure)

    def _word(self, value: Any) -> int:
        if is_dataclass(value):
            return self._table([self._word(each) for each in _flattened(value)])
        if isinstance(value, tuple):
            return self._word(np.array([self._word(each) for each in value], np.int64))
        if isinstance(value, np.ndarray):
            assert value.flags.c_contiguous
            self._alive.append(value)
            return self._table([value.ctypes.data, *value.shape, 0])
        return int(np.float64(value).view(np.int64) if isinstance(value, float) else value)

    def _table(self, words: list[int]) -> int:
        self._alive.append(np.array(words, np.int64))
        return int(self._alive[-1].ctypes.data)


def _flattened(structure: Any) -> list[Any]:
    values = (getattr(structure, field.name) for field in fields(structure))
    return [leaf for v in values for leaf in (_flattened(v) if is_dataclass(v) else [v])]


def aligned_empty(shape: Any, kind: Any = float) -> NDArray[Any]:
    """Return an array that starts on a cache line, so that no vector lies across two."""
    size = int(np.prod(shape)) * np.dtype(kind).itemsize
    room = np.empty(size + 64, np.uint8)
    return room[-room.ctypes.data % 64 :][:size].view(kind).reshape(shape)


def aligned(array: NDArray[Any]) -> NDArray[Any]:
    copy = aligned_empty(array.shape, array.dtype)
    copy[...] = array
    return copy
