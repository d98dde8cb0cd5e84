import json
import re
import subprocess
import sys

import jsonschema
import networkx as nx
import pytest
from msgspec.structs import replace

import slingproof
from tests.slingproof.running import ROOT, objects, run

COIN = "-e 'forall y: y | ~y'"


@pytest.fixture(scope="module")
def coin(tmp_path_factory):
    folder = tmp_path_factory.mktemp("coin")
    (result,) = objects(f"verify --variant ABPS {COIN} --out {folder} --jobs 1")
    return folder, result


def test_verify_writes_evidence_that_checks_and_shots_that_win_only_with_their_luck(coin):
    folder, result = coin
    assert (result["verdict"], result["satisfiable"], result["physics"]) == ("verified", True, True)
    assert run(f"check {folder}/certificate.json {COIN}").stdout.split("\n")[0].count("only the logic") == 1
    assert "another problem" in run(f"check {folder}/certificate.json -e 'forall y: y'", 1).stdout
    own = result["games"][0]
    other = next(game for game in result["games"] if game["entrances"] != own["entrances"])
    run(f"replay {folder}/level.json {folder}/shots.json")
    run(f"replay {folder}/level.json {folder}/shots.json --seed {other['seed']}", 1)


def test_the_certificate_fits_its_published_schema(coin):
    schema = json.loads((ROOT / "docs/schemas/certificate.schema.json").read_text())
    jsonschema.validate(json.loads((coin[0] / "certificate.json").read_text()), schema)


def test_check_builds_the_netlist_without_loading_a_solver():
    code = (
        "import sys, slingproof as s; problem = s.parse_problem('abps', 'forall y: y | ~y');"
        "certificate = s.read_certificate('tests/stored/version-1/circuit-certificate.json');"
        "assert s.check(certificate, None, problem).verdict == 'valid';"
        "assert not {'pysat', 'ortools'} & set(sys.modules)"
    )
    subprocess.run([sys.executable, "-c", code], cwd=ROOT, check=True)


def test_reduce_gives_the_level_that_verify_traced_and_extract_its_netlist(coin, tmp_path):
    run(f"reduce --variant abps {COIN} -o {tmp_path}/level.json")
    assert (tmp_path / "level.json").read_text() == (coin[0] / "level.json").read_text()
    run(f"extract {tmp_path}/level.json -o {tmp_path}/traced.graphml --jobs 1")
    traced, intended = (
        nx.read_graphml(path) for path in (tmp_path / "traced.graphml", coin[0] / "netlist.graphml")
    )
    assert nx.is_isomorphic(traced, intended, lambda a, b: a["kind"] == b["kind"])
    assert "as a .graphml file" in run(f"extract {tmp_path}/level.json -o {tmp_path}/no.cnf", 2).stderr


def test_exponentially_many_birds_are_a_count_in_the_file(tmp_path):
    names = " ".join(f"x{number}" for number in range(4))
    (result,) = objects(f"reduce --variant abed -e 'forall {names}: x0' -o {tmp_path}/level.json")
    assert json.loads((tmp_path / "level.json").read_text())["birds"] == {"count": 13 * 2**4}
    assert result["birds"] == 13 * 2**4


@pytest.mark.slow
@pytest.mark.parametrize(("text", "verdict"), [("x", "solved"), ("x & ~x", "infeasible")])
def test_solve_traces_a_circuit_and_plays_its_strategy(text, verdict):
    level = slingproof.reduce_variant("abpd", slingproof.parse_formula(text)).level
    solution = slingproof.solve(replace(level, annotations={}))
    assert solution.verdict == verdict
    assert solution.shots is None or slingproof.replay(level, solution.shots).verdict == "won"


def test_a_level_of_the_np_reduction_may_have_any_count_of_birds():
    formula = slingproof.parse_formula("x")
    level = replace(slingproof.reduce(formula).level, birds=slingproof.Flock(10**15))
    assert slingproof.verify(formula, level).verdict == "verified"


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ("--variant abcd -e x", "abcd.*np, abpd, abed, abps, abes"),
        (f"{ROOT}/examples/variants/tqbf.qdimacs", "tqbf.qdimacs.*abed.*abps"),
        (f"--variant abes {ROOT}/examples/paper.cnf", "G2"),
        ("--variant abes", "one game"),
    ],
)
def test_a_problem_of_another_variant_is_named(words, message):
    assert re.search(message, run(f"verify {words}", 2).stderr)
