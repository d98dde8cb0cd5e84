"""Each back end against a program that is solved by hand."""

import math

import numpy as np
import pytest
from scipy import sparse
from scipy.optimize import nnls

from birdsim.errors import NEVER
from formal.or_tools import lp
from formal.or_tools.mip import Model
from formal.statics.solving.interior_point import least_squares

BACK_ENDS = lp.by_glop, lp.by_highs


def program(target, copies=1):
    """The least 2x + 3y + 7z with x + y + z and x - y given: at (4, 2), the duals are 2.5 and -0.5."""
    matrix = sparse.csc_array(sparse.block_diag([sparse.coo_array([[1.0, 1, 1], [1, -1, 0]])] * copies))
    bounds = np.zeros(3 * copies), np.full(3 * copies, math.inf)
    return lp.Program(np.tile([2.0, 3, 7], copies), matrix, np.tile(target, copies).astype(float), bounds)


@pytest.mark.parametrize("back_end", BACK_ENDS)
def test_values_and_duals_are_the_known_ones(back_end):
    values, duals = back_end(program([4, 2]), NEVER)
    assert values == pytest.approx([3, 1, 0])
    assert duals == pytest.approx([2.5, -0.5])


@pytest.mark.parametrize("back_end", BACK_ENDS)
def test_an_infeasible_program_is_told_from_a_failure(back_end):
    assert back_end(program([1, 2]), NEVER) == "infeasible"


def test_a_program_too_large_for_glop_has_the_same_duals():
    cost, matrix, target, _ = program([4, 2], copies=1600)
    assert lp.minimise(cost, matrix, target, NEVER).duals == pytest.approx([2.5, -0.5] * 1600)


def test_a_mip_takes_whole_items_and_an_impossible_one_has_no_values():
    model = Model()
    items = [model.binary(-worth) for worth in (6, 5, 5)]
    model.require(dict(zip(items, (3, 2, 2), strict=True)), greatest=4)
    assert model.minimise(NEVER) == pytest.approx([0, 1, 1])
    model.require(dict.fromkeys(items, 1), least=3)
    assert model.minimise(NEVER) is None


@pytest.mark.parametrize("seed", range(5))
def test_sparse_least_squares_leaves_what_the_dense_solver_leaves(seed):
    chance = np.random.default_rng(seed)
    matrix, load = chance.normal(size=(30, 40)) * (chance.random((30, 40)) < 0.2), chance.normal(size=30)
    amounts = least_squares(sparse.csc_array(matrix), load, NEVER)
    assert amounts.min() >= 0
    assert matrix @ amounts == pytest.approx(matrix @ nnls(matrix, -load)[0], abs=1e-4)
