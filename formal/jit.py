"""The one door to Numba: runs loops over arrays as they are written, or compiled once that pays.

A *kernel* is a plain function of integers, arrays and named tuples of arrays. It allocates nothing and keeps
its state in the arrays, so one call may be interpreted and the next compiled, with the same result. Its last
argument is a budget, in array accesses, after which it returns: the deadline and Ctrl-C act between calls.

Loading Numba and its cached code takes half a second, and compiling takes several. So a process interprets
until it has spent a second, or until it is told to `expect` a large input.
"""

import contextlib
import functools
import inspect
import time
import warnings
from collections.abc import Callable, Iterator
from typing import Any

import numpy as np
from numpy.typing import NDArray

from birdsim.errors import Deadline, InputWarning

Array = NDArray[Any]
Kernel = Callable[..., int]

PATIENCE = 1.0  # s of interpreting
_SECONDS_PER_BYTE = 5e-6  # of a proof, when it is interpreted
_INTERPRETED_BUDGET, _COMPILED_BUDGET = 50_000, 5_000_000  # each a few hundredths of a second

_spent = 0.0
_compiled: dict[Kernel, Kernel] = {}


class _Late(BaseException):
    """Numba would report an `Exception` as a fault of the kernel."""


def expect(size: int) -> None:
    """Announce an input of so many bytes, so that a large one is compiled from the start."""
    global _spent
    if size * _SECONDS_PER_BYTE > PATIENCE:
        _spent += size * _SECONDS_PER_BYTE


def run(kernel: Kernel, deadline: Deadline, *arguments: Any, check_bounds: bool = True) -> int:
    """Call the kernel once, with a budget after the arguments. Raises `OutOfTime`."""
    global _spent
    deadline.check()
    if _spent >= PATIENCE and _numba():
        arguments = (*arguments, _COMPILED_BUDGET)
        if kernel not in _compiled:
            _compiled[kernel] = _compile(kernel, arguments, check_bounds, deadline)
        return _compiled[kernel](*arguments)
    start = time.thread_time()
    result = kernel(*map(_viewed, arguments), _INTERPRETED_BUDGET)
    _spent += time.thread_time() - start
    return result


def _viewed(value: Any) -> Any:
    """A memoryview is quicker to index than an array, and gives integers that do not overflow."""
    if isinstance(value, tuple):
        return type(value)(*map(_viewed, value))
    return value.data if isinstance(value, np.ndarray) else value


@functools.cache
def _numba() -> Any:
    try:
        import numba.core.event
        import numba.core.runtime
        import numba.extending
    except (ImportError, OSError) as error:
        message = f"Numba cannot be loaded ({error}), so large proofs are checked far more slowly"
        warnings.warn(message, InputWarning, stacklevel=1)
        return None
    return numba


def _compile(kernel: Kernel, arguments: tuple[Any, ...], check_bounds: bool, deadline: Deadline) -> Kernel:
    numba = _numba()
    _register_helpers(kernel, check_bounds)

    def build(cache: bool) -> Kernel:
        compiled = numba.njit(kernel, cache=cache, nogil=True, **_options(check_bounds))
        signature = tuple(map(numba.typeof, arguments))
        _load_cached(compiled, signature)
        with _ending_at(deadline):
            compiled.compile(signature)
        return compiled  # type: ignore[no-any-return]

    try:
        return build(cache=True)
    except Exception:  # no folder can hold the cache, or it is damaged; any other fault comes again
        deadline.check()
        return build(cache=False)


def _load_cached(compiled: Any, signature: tuple[Any, ...]) -> None:
    """Numba would first import its whole compiler and SciPy's BLAS, which takes as long again as its import.

    This short cut is not public. Should it go, `compile` reads the cache in the usual way.
    """
    core = _numba().core
    with contextlib.suppress(Exception), core.compiler_lock.global_compiler_lock:
        core.runtime.rtsys.initialize(compiled.targetctx)
        if code := compiled._cache._load_overload(signature, compiled.targetctx):
            compiled.add_overload(code)


def _options(check_bounds: bool) -> dict[str, bool]:
    """With no allocation, no references need counting."""
    return {"boundscheck": check_bounds, "_nrt": False, "no_cfunc_wrapper": True}


def _register_helpers(function: Callable[..., Any], check_bounds: bool) -> None:
    for helper in map(function.__globals__.get, function.__code__.co_names):
        if inspect.isfunction(helper):
            _register(helper, check_bounds)


@functools.cache
def _register(helper: Callable[..., Any], check_bounds: bool) -> None:
    _numba().extending.register_jitable(**_options(check_bounds))(helper)
    _register_helpers(helper, check_bounds)


@contextlib.contextmanager
def _ending_at(deadline: Deadline) -> Iterator[None]:
    """Look at the clock before each pass of the compiler."""
    events = _numba().core.event

    def on_start(*_: object) -> None:
        if time.time() > deadline.at:
            raise _Late

    clock = type("Clock", (events.Listener,), {"on_start": on_start, "on_end": lambda *_: None})
    with contextlib.suppress(_Late), events.install_listener("numba:run_pass", clock()):
        yield
    deadline.check()
