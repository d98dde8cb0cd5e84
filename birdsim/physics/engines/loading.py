"""Finds an engine by its name. None is imported until it is asked for."""

import importlib.util

from birdsim.errors import InputError
from birdsim.physics.engines.world import DEFAULT_ENGINE, ENGINES, World


def installed_engines() -> tuple[str, ...]:
    return ENGINES if importlib.util.find_spec("Box2D") else (DEFAULT_ENGINE,)


def world_of(engine: str) -> type[World]:
    """Load an engine. Raises `InputError` if there is none of that name, or it is not installed."""
    if engine == "pymunk":
        from birdsim.physics.engines.chipmunk import ChipmunkWorld

        return ChipmunkWorld
    if engine != "box2d":
        raise InputError(f"there is no engine {engine!r:.40}; the engines are: {', '.join(ENGINES)}")
    try:
        from birdsim.physics.engines.box2d import Box2DWorld
    except ImportError:
        raise InputError("Box2D is not installed; run: pip install 'slingproof[box2d]'") from None
    return Box2DWorld
