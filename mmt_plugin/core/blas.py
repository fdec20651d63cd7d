"""Matrix products through an optimised BLAS, wherever this runs.

Inside QGIS, numpy's own products bind to a plain BLAS or to none, and are several times slower.
scipy exports pointers to its BLAS, which ctypes calls without Python's lock.
"""

from __future__ import annotations

import ctypes
import math
from functools import lru_cache
from typing import Any, Callable

import numpy as np

from .window import Array

FEWEST = 2000  # multiplications; below this a call costs more than it saves
SWARM = 200


def route() -> str:
    """Whose products are in use: scipy or numpy."""
    return "scipy" if _routines() else "numpy"


def matmul(left: Array, right: Array, out: Array | None = None) -> Array:
    """As `numpy.matmul`. `out` must not overlap the others."""
    kind = left.dtype
    gemm = _routines().get(kind.char)
    if (
        gemm is None
        or min(left.ndim, right.ndim) < 2
        or left.shape[-1] != right.shape[-2]
        or left.shape[-2] * left.shape[-1] * right.shape[-1] < FEWEST
        or not (kind == right.dtype and kind.isnative)
    ):
        return np.matmul(left, right, out=out)
    first, second = left.shape[:-2], right.shape[:-2]
    batch = np.broadcast_shapes(first, second) if first and second else first or second
    shape = (*batch, left.shape[-2], right.shape[-1])
    out = np.empty(shape, kind) if out is None else out
    # Many small products are better left to numpy's loop, which does not take turns at the lock.
    swarm = math.prod(batch) > SWARM and math.prod(shape[-2:]) * left.shape[-1] < 10 * FEWEST
    if swarm or out.shape != shape or out.dtype != kind or not out.flags.writeable:
        return np.matmul(left, right, out=out)
    if _row_step(out):
        _multiply(gemm, left, right, out)
    elif _row_step(out.swapaxes(-1, -2)):
        _multiply(gemm, *(array.swapaxes(-1, -2) for array in (right, left, out)))
    else:
        out[...] = matmul(left, right)
    return out


def _row_step(array: Array) -> int:
    """The values from row to row, if BLAS can take the last two axes as they lie; else 0."""
    (rows, columns), (down, across) = array.shape[-2:], array.strides[-2:]
    step = columns if rows == 1 else down // array.itemsize
    usable = (columns == 1 or across == array.itemsize) and columns <= step < 2**31
    return step if usable and array.flags.aligned else 0


def _operand(array: Array) -> tuple[Array, bytes, int]:
    if step := _row_step(array):
        return array, b"N", step
    if step := _row_step(array.swapaxes(-1, -2)):
        return array, b"T", step
    return array.copy(), b"N", array.shape[-1]


def _addresses(array: Array, batch: tuple[int, ...]) -> list[int]:
    """Where each of its matrices starts, when it is broadcast to `batch`."""
    found, missing = [array.ctypes.data], len(batch) + 2 - array.ndim
    for axis, count in enumerate(batch, -missing):
        step = array.strides[axis] if axis >= 0 and array.shape[axis] > 1 else 0
        found = [start + step * index for start in found for index in range(count)]
    return found


def _multiply(gemm: Callable[..., None], left: Array, right: Array, out: Array) -> None:
    """BLAS sees every matrix transposed, so it is asked for right' times left'."""
    (left, left_form, left_step), (right, right_form, right_step) = _operand(left), _operand(right)
    (rows, columns), inner = out.shape[-2:], left.shape[-1]
    sizes = (ctypes.c_int * 6)(columns, rows, inner, right_step, left_step, _row_step(out))
    scalars = np.array([1, 0], out.dtype)
    at, one = ctypes.addressof(sizes), scalars.ctypes.data
    m, n, k, lda, ldb, ldc = range(at, at + 24, 4)
    zero = one + out.itemsize
    for a, b, c in zip(*(_addresses(array, out.shape[:-2]) for array in (left, right, out))):
        gemm(right_form, left_form, m, n, k, one, b, lda, a, ldb, zero, c, ldc)


@lru_cache(maxsize=1)
def _routines() -> dict[str, Callable[..., None]]:
    """scipy's gemm for each precision; none unless they are as expected and give a right answer."""
    found: dict[str, Callable[..., None]] = {}
    try:
        from scipy.linalg import cython_blas

        name_of = ctypes.PYFUNCTYPE(ctypes.c_char_p, ctypes.py_object)(
            ("PyCapsule_GetName", ctypes.pythonapi)
        )
        pointer_of = ctypes.PYFUNCTYPE(ctypes.c_void_p, ctypes.py_object, ctypes.c_char_p)(
            ("PyCapsule_GetPointer", ctypes.pythonapi)
        )
        for kind, name in (("f", "sgemm"), ("d", "dgemm")):
            capsule = cython_blas.__pyx_capi__[name]
            signature = name_of(capsule)
            if signature.count(b" int *") != 6:
                return {}
            gemm = ctypes.CFUNCTYPE(None, *[ctypes.c_void_p] * 13)(pointer_of(capsule, signature))
            left, out = np.arange(6, dtype=kind).reshape(2, 3), np.empty((2, 2), kind)
            _multiply(gemm, left, left.T, out)
            if out.tolist() != [[5, 14], [14, 50]]:
                return {}
            found[kind] = gemm
    except (ImportError, AttributeError, KeyError, OSError, ValueError):
        return {}
    return found


def spaced_rows(rows: int, columns: int, kind: Any) -> Array:
    """An empty array whose rows start on cache lines, an odd number of them apart.

    Rows a power of two apart compete for the same few lines, which can triple a product's time.
    """
    step = (-(-columns // 16) | 1) * 16
    memory = np.empty(rows * step + 16, kind)
    start = -memory.ctypes.data % 64 // memory.itemsize
    return memory[start : start + rows * step].reshape(rows, step)[:, :columns]
