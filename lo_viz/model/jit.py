"""The decorators that compile the kernel, and the machine instructions that numba does not expose."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba
from llvmlite import ir
from numba.extending import intrinsic

from .code_cache import CodeCache

Function = TypeVar("Function", bound=Callable[..., Any])

# The kernel allocates nothing, so reference counting (_nrt) would only cost time in its loop.
_OPTIONS: dict[str, Any] = {"nogil": True, "error_model": "numpy", "_nrt": False}


def exported(function: Function) -> Function:
    """Compile a function that Python calls, and cache the compiled code on disk."""
    compiled = numba.njit(**_OPTIONS)(function)
    try:
        compiled._cache = CodeCache(function)  # in place of the cache that `cache=True` would set
    except (AttributeError, TypeError):  # a later numba may change the internals that CodeCache builds on
        compiled.enable_caching()
    return cast(Function, compiled)


def inlined(function: Function) -> Function:
    """Compile a helper into its callers."""
    options = {"forceinline": True, "no_cpython_wrapper": True, "no_cfunc_wrapper": True}
    return cast(Function, numba.njit(**options, **_OPTIONS)(function))


def _popcount(_typing: Any, _word: Any) -> Any:
    def emit(_context: Any, builder: Any, _signature: Any, arguments: Any) -> Any:
        return builder.ctpop(arguments[0])

    return numba.int64(numba.uint64), emit


def _trailing_zeros(_typing: Any, _word: Any) -> Any:
    def emit(context: Any, builder: Any, _signature: Any, arguments: Any) -> Any:
        return builder.cttz(arguments[0], context.get_constant(numba.boolean, False))

    return numba.int64(numba.uint64), emit


def _folded_product(_typing: Any, _left: Any, _right: Any) -> Any:
    """The two halves of the 128-bit product, combined by exclusive or."""

    def emit(_context: Any, builder: Any, _signature: Any, arguments: Any) -> Any:
        wide, word = ir.IntType(128), ir.IntType(64)
        product = builder.mul(*(builder.zext(argument, wide) for argument in arguments))
        return builder.xor(builder.trunc(product, word), builder.trunc(builder.lshr(product, wide(64)), word))

    return numba.uint64(numba.uint64, numba.uint64), emit


folded_product: Callable[[Any, Any], Any] = intrinsic(_folded_product)
popcount: Callable[[Any], int] = intrinsic(_popcount)
trailing_zeros: Callable[[Any], int] = intrinsic(_trailing_zeros)
