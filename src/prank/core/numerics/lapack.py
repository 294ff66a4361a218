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
    info = ctypes.c_int64()
    _routine(PREFIXES[dtype.char] + name)(*map(_pointer, arguments), ctypes.byref(info))
    if info.value:
        raise np.linalg.LinAlgError(f"LAPACK's {name} failed with the code {info.value}.")


def _pointer(argument: bytes | int | np.ndarray) -> object:
    """Pass a flag, a number or an array of any shape by its address, as Fortran expects."""
    if isinstance(argument, int):
        # Eight bytes hold a small number alike for libraries with short and with long integers.
        return ctypes.byref(ctypes.c_int64(argument))
    return argument if isinstance(argument, bytes) else ctypes.c_void_p(argument.ctypes.data)


@cache
def _routine(name: str) -> Callable[..., None]:
    capsule = LowLevelCallable.from_cython(cython_lapack, name)
    prototype = ctypes.PYFUNCTYPE(ctypes.c_void_p, ctypes.py_object, ctypes.c_char_p)
    address_of = prototype(("PyCapsule_GetPointer", ctypes.pythonapi))
    return ctypes.CFUNCTYPE(None)(address_of(capsule.function, capsule.signature.encode()))
