"""How kernels are compiled, and the array types they work on."""

from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba
import numba.extending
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


def _inner_options(counts_references: bool) -> dict[str, Any]:
    return {
        "no_cpython_wrapper": True,
        "no_cfunc_wrapper": True,
        "error_model": "numpy",
        "_nrt": counts_references,
    }


def kernel(function: Function) -> Function:
    """Compile a function that Python calls: cached on disk, run without the GIL."""
    return cast(Function, numba.njit(cache=True, nogil=True, error_model="numpy")(function))


def step(function: Function) -> Function:
    """Compile a function that only kernels call. Leaving out its Python wrapper shortens compilation."""
    return cast(Function, numba.njit(**_inner_options(counts_references=True))(function))


def tight(function: Function) -> Function:
    """Compile a `step` that allocates nothing and returns no array, so needs no reference counting."""
    return cast(Function, numba.njit(**_inner_options(counts_references=False))(function))


@step
def longer(array: np.ndarray, used: int) -> np.ndarray:
    """An array twice as long that starts with array[:used]."""
    grown = np.empty(2 * len(array), array.dtype)
    for index in range(used):
        grown[index] = array[index]
    return grown


@numba.extending.intrinsic
def _leading_zeros(context: Any, value: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return builder.ctlz(arguments[0], context.get_constant(numba.boolean, False))

    return numba.int64(numba.int64), generate


# One processor instruction, for kernels only.
leading_zeros = cast(Callable[[int], int], _leading_zeros)
