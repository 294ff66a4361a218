"""Call SciPy's LAPACK without the interpreter lock, so that long calls can share the cores.

SciPy's Python wrappers hold that lock. Its `cython_lapack` offers the same routines as C pointers.
"""

import ctypes
from collections.abc import Callable
from functools import cache

import numpy as np
from scipy import LowLevelCallable
from scipy.linalg import cython_lapack

PREFIXES = {"f": "s", "d": "d", "D": "z"}  # by NumPy's character for the type


def lapack(name: str, dtype: np.dtype, *arguments: bytes | int | np.ndarray) -> None:
    """Run the routine of this `name` and `dtype` on its `arguments`, without any last INFO.

    Arrays must have contiguous columns, as in Fortran, and are changed in place.
    """
    # Eight bytes hold a small number alike for libraries with short and with long integers.
    held = [np.array(each, "<i8") if isinstance(each, int) else each for each in (*arguments, 0)]
    pointers = [each if isinstance(each, bytes) else each.ctypes for each in held]
    _routine(PREFIXES[dtype.char] + name)(*pointers)
    if info := held[-1]:
        raise np.linalg.LinAlgError(f"LAPACK's {name} failed with the code {info!s}.")


@cache
def _routine(name: str) -> Callable[..., None]:
    capsule = LowLevelCallable.from_cython(cython_lapack, name)
    prototype = ctypes.PYFUNCTYPE(ctypes.c_void_p, ctypes.py_object, ctypes.c_char_p)
    address_of = prototype(("PyCapsule_GetPointer", ctypes.pythonapi))
    return ctypes.CFUNCTYPE(None)(address_of(capsule.function, capsule.signature.encode()))
