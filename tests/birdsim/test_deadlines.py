"""A turn gives up promptly, and a deadline never changes its result. Steps are counted, and not seconds."""

import contextlib
import signal
import threading

import pytest

from birdsim.errors import Deadline, OutOfTime
from birdsim.level import Body, Level, Shot, Slingshot
from birdsim.physics import turn as turns
from birdsim.physics.engines.interrupts import interrupt, interrupts_held
from birdsim.physics.replay import play, replay_in_full
from birdsim.physics.scene import Scene
from birdsim.physics.turn import RunningTurn, untouched
from birdsim.shapes import Box
from birdsim.waiting import in_background, result_of

PATIENCE = 300  # seconds, after which a wait is taken to hang


class When(Deadline):
    """Passes once the condition holds."""

    def __init__(self, condition):
        object.__setattr__(self, "condition", condition)

    def check(self):
        if self.condition():
            raise OutOfTime


def wall(columns, layers=2):
    bricks = [
        Body(x=1.1 * x, y=0.5 * y + 0.25, shape=Box(1, 0.5)) for x in range(columns) for y in range(layers)
    ]
    return Level(bodies=bricks, birds=("red",), slingshot=Slingshot(-4, 1, 14))


class Watched(RunningTurn):
    """Settles a level, and calls `on_step` after each step, on the thread that takes it."""

    def __init__(self, level, on_step, engine="pymunk"):
        scene = Scene(level, engine)
        super().__init__(scene, untouched(scene), trails=False)
        self.release_all()
        self.on_step = on_step

    def watch(self):
        return self.on_step


@contextlib.contextmanager
def hearing_ctrl_c():
    if threading.current_thread() is not threading.main_thread():
        pytest.skip("signals reach the main thread only")
    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    try:
        yield
    finally:
        signal.signal(signal.SIGINT, before)


@pytest.mark.parametrize("engine", ["pymunk", "box2d"])
@pytest.mark.parametrize("columns", [20, 110])
def test_a_pile_is_given_up_in_the_middle_of_a_stride(engine, columns):
    if engine == "box2d":
        pytest.importorskip("birdsim.physics.engines.box2d")
    steps = []
    with pytest.raises(OutOfTime):
        Watched(wall(columns), lambda: steps.append(1), engine).run(When(lambda: len(steps) >= 3))
    assert len(steps) == 3


def test_ctrl_c_ends_a_stride_after_the_next_step():
    steps = []

    def on_step():
        steps.append(1)
        signal.raise_signal(signal.SIGINT)

    with hearing_ctrl_c(), pytest.raises(KeyboardInterrupt):
        Watched(wall(20), on_step).run(Deadline())
    assert len(steps) == 1


@pytest.mark.parametrize("error", [OutOfTime, KeyboardInterrupt])
def test_a_crowd_is_left_during_a_step_and_freed_only_after_it(error):
    stuck, go_on, freed = threading.Event(), threading.Event(), threading.Event()

    def on_step():
        if error is KeyboardInterrupt:
            signal.raise_signal(signal.SIGINT)
        stuck.set()
        assert go_on.wait(PATIENCE)

    turn = Watched(wall(110), on_step)
    close = turn.world.close
    turn.world.close = lambda: (close(), freed.set())
    with hearing_ctrl_c(), pytest.raises(error):
        turn.run(When(lambda: error is OutOfTime and stuck.is_set()))
    assert not freed.is_set()
    go_on.set()
    assert freed.wait(PATIENCE)


def test_a_large_level_is_given_up_while_its_bodies_are_let_go():
    turn = Watched(wall(500), None)
    with pytest.raises(OutOfTime):
        turn.run(When(lambda: True))
    assert len(turn.awake) < 500


@pytest.mark.parametrize(("few", "crowd"), [(0, 10**6), (0, 1)])
def test_a_game_is_the_same_however_its_strides_are_watched(monkeypatch, few, crowd):
    def game(few, crowd):
        monkeypatch.setattr(turns, "_FEW", few)
        monkeypatch.setattr(turns, "_CROWD", crowd)
        played = play(Scene(wall(3, 5)), [Shot(10, 14)], trails=True)
        return [(turn.state, turn.events, turn.steps, turn.trails) for turn in played]

    assert game(few, crowd) == game(10**6, 10**6)


def test_a_single_bird_is_checked_once_a_stride():
    checks = []
    turn = turns.fire(scene := Scene(wall(0)), untouched(scene), Shot(45, 5), When(lambda: checks.append(1)))
    assert 0 < len(checks) < turn.steps / 10


def test_a_replay_in_full_does_not_pass_a_time_out_off_as_a_result():
    with pytest.raises(OutOfTime):
        replay_in_full(wall(2), (), When(lambda: True))


def test_a_call_in_the_background_gives_its_result_or_its_error():
    assert result_of(in_background(lambda: 7), Deadline().check) == 7
    with pytest.raises(ZeroDivisionError):
        result_of(in_background(lambda: 1 / 0), Deadline().check)


def test_an_interrupt_waits_until_the_outermost_hold_ends():
    reached = []
    with hearing_ctrl_c(), pytest.raises(OutOfTime), interrupts_held():
        with interrupts_held():
            interrupt(OutOfTime())
        reached.append(1)
    assert reached
