"""How kernels are compiled, and the array types they work on."""

from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba
import numpy as np
from numpy.typing import NDArray

Ints = NDArray[np.int32]
Longs = NDArray[np.int64]
Floats = NDArray[np.float64]
Flags = NDArray[np.bool_]
Bytes = NDArray[np.uint8]
Words = NDArray[np.uint64]

# Gives a kernel's integers one type, so that no step is compiled twice. Type checkers see a plain int.
int64 = cast(Callable[[Any], int], np.int64)

Function = TypeVar("Function", bound=Callable[..., Any])

_INNER_OPTIONS: dict[str, Any] = {
    "no_cpython_wrapper": True,
    "no_cfunc_wrapper": True,
    "error_model": "numpy",
}


def kernel(function: Function) -> Function:
    """Compile a function that Python calls: cached on disk, run without the GIL."""
    return cast(Function, numba.njit(cache=True, nogil=True, error_model="numpy")(function))


def step(function: Function) -> Function:
    """Compile a function that only kernels call. Leaving out its Python wrapper shortens compilation."""
    return cast(Function, numba.njit(_nrt=True, **_INNER_OPTIONS)(function))


def tight(function: Function) -> Function:
    """Compile a `step` that allocates nothing and returns no array, so needs no reference counting."""
    return cast(Function, numba.njit(_nrt=False, **_INNER_OPTIONS)(function))


@step
def longer(array: np.ndarray, used: int) -> np.ndarray:
    """An array twice as long that starts with array[:used]."""
    grown = np.empty(2 * len(array), array.dtype)
    for index in range(used):
        grown[index] = array[index]
    return grown
