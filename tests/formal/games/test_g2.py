import random
from functools import cache

import pytest

from bench.instances import drawn, every
from birdsim.errors import Deadline, InputError, OutOfTime
from formal.games.g2 import G2, is_true, parse_g2
from formal.games.g2_solver import solve_g2

GAME = G2(("b", "a", "x"), 2, ((2, -3), (1,)), (), start=0b100)


@pytest.mark.parametrize(
    "text",
    [
        str(GAME),
        "\ufeff# a game\r\nOpponent: x # theirs\r\n\r\n Player : b, a\r\nstart: x ~a\r\n"
        "opponent-wins: false\r\nplayer_wins:\ta & ~x | b;",
        r"player: b a; opponent: x; start: x; player wins: \neg (a \to x) \; \lor b; opponent wins: \bot",
    ],
)
def test_a_game_reads_however_it_is_written(text):
    assert parse_g2(text) == GAME


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("player: a\nopponent: a", "line 2: .*'a'.*twice"),
        ("player: b", "line 2: 'a'.*neither"),
        ("player: a\nstart: b", "line 2: 'b'.*neither"),
        ("player: a\nstart: a ~a", "line 2: .*starts both"),
        ("player: a\nstart: a=1", "line 2, column 9: .*'='"),
        ("player: ~a", "line 1: .*'a'.*negated"),
        ("player: a & b", "line 1: .*'a & b'.*list"),
        ("player: a\nplayer: b", "line 2: a second 'player:'"),
        ("players: a", "line 1: .*'players: a'.*G2"),
        ("player: " + " ".join(f"v{i}" for i in range(21)), "line 1: .*many variables"),
        pytest.param("player: " + "a" * 100_000, "line 1: .*100,000 characters", id="long"),
    ],
)
def test_a_faulty_game_is_refused_with_place_and_cause(text, message):
    with pytest.raises(InputError, match=f"^my.g2, {message}"):
        parse_g2(f"{text}\nplayer wins: a\nopponent wins: false", "my.g2")


def test_both_formulas_are_needed_and_their_errors_keep_their_columns():
    with pytest.raises(InputError, match="no 'opponent wins:'"):
        parse_g2("player: a; player wins: a")
    with pytest.raises(InputError, match=r"line 2, column 18: .*variable"):
        parse_g2("player: a\nplayer wins: a & | a; opponent wins: a")
    with pytest.raises(InputError, match=r"\b1 variable"):
        G2(("a",), 1, ((2,),), ())


@pytest.mark.parametrize(
    ("mine", "theirs", "moves"),
    [
        ("true", "true", 1),  # both hold at the start, and the player moves first
        ("a & b", "~a", 2),  # the opponent's holds at the start, but is not tested until they have moved
        ("a & b", "~x", 0),  # the opponent wins by passing
        ("x", "false", 0),  # the opponent passes for ever
        ("a & b | x", "x", 0),  # the opponent's move makes both true
    ],
)
def test_a_formula_counts_only_after_its_owners_move(mine, theirs, moves):
    game = parse_g2(f"player: a b; opponent: x; player wins: {mine}; opponent wins: {theirs}")
    assert solve_g2(game).moves[game.start] == moves


def moves_by_definition(game):
    def holds(terms, position):
        return any(all(is_true(literal, position) for literal in term) for term in terms)

    def options(position, first, last):
        return [position, *(position ^ 1 << index for index in range(first, last))]

    @cache
    def wins(position, moves):
        return moves > 0 and any(
            holds(game.player_wins, mine)
            or all(
                not holds(game.opponent_wins, theirs) and wins(theirs, moves - 1)
                for theirs in options(mine, game.owned, len(game.names))
            )
            for mine in options(position, 0, game.owned)
        )

    return next((moves for moves in range(2 ** len(game.names) + 1) if wins(game.start, moves)), 0)


def test_the_solver_agrees_with_the_definition():
    rng = random.Random(0)
    for game in [*every("abes", 2, 2), *(drawn("abes", rng, 4, 4) for _ in range(150))]:
        assert solve_g2(game).moves[game.start] == moves_by_definition(game), str(game)
    with pytest.raises(OutOfTime):
        solve_g2(GAME, Deadline(0))
