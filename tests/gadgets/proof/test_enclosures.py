"""The prover against code that it does not share: an integrator of the model, the engines, and sampling."""

import dataclasses

import pytest

from bench.discs.enclosure import escapes, stored_runs
from bench.discs.engines import AT_AN_OUTPUT, PATH, strays, widened
from bench.discs.mutants import run_trial
from bench.discs.random_gadgets import random_problem
from birdsim.errors import NEVER
from gadgets.proof.search import search
from tests.marks import slow, slow_except

HONEYCOMB = slow_except(["wire", "end", "clause-3", "variable", "fan-out", "crossover"], "end")


@pytest.mark.parametrize("number", slow_except([0, 1, 2, 3, 4, 9, 10, 12, 24, 31, 34, 36, 40], 0, 1, 2, 10))
def test_the_integrator_stays_in_the_enclosure_of_a_random_gadget(number):
    problem = random_problem(number)
    assert list(escapes(problem, *search(problem, NEVER), runs=4, seed=number)) == []


@pytest.mark.parametrize("name", HONEYCOMB)
def test_the_integrator_stays_in_the_stored_enclosures(name):
    for disc in stored_runs(name).discs:
        assert list(escapes(*disc, runs=8, seed=0)) == []


@pytest.mark.parametrize("change", [{"gravity": (11.0, 11.0)}, {"drag": 0.0}, {"radius": 0.22}])
def test_an_integrator_with_other_laws_escapes(change):
    problem = random_problem(10)
    other = dataclasses.replace(problem.model, **change)
    assert list(escapes(problem, *search(problem, NEVER), runs=2, seed=0, model=other))


@pytest.mark.parametrize("name", HONEYCOMB)
def test_the_engines_stay_within_the_tolerance_and_the_ports_have_room_for_it(name):
    proof = stored_runs(name).proof
    for engine in "pymunk", "box2d":
        seen = strays(proof, engine, samples=4)
        assert seen.path <= PATH
        assert all(seen.outputs[quantity] <= allowed for quantity, allowed in AT_AN_OUTPUT.items())
    assert set(proof.enclosures) == {port.name for port in proof.gadget.outputs}
    for port in proof.gadget.outputs:
        assert port.contains(widened(proof.enclosures[port.name], port))


@pytest.mark.parametrize("number", [slow(2), slow(3), 5, 10, 118])
def test_a_mutant_that_sampling_refutes_is_not_proved(number):
    trial = run_trial(number)
    assert trial.sampled == "refuted"
    assert trial.in_the_model in ("unproved", "outside")


@pytest.mark.parametrize("number", [8, 9, 17])
def test_a_harmless_mutant_is_proved(number):
    assert run_trial(number).in_the_model == "proved"
