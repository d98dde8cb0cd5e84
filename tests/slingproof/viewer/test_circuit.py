import pytest
from msgspec.structs import replace
from playwright.sync_api import expect

import slingproof
from formal.circuits.logic import Circuit
from reductions.circuits.problems import build
from slingproof.viewer.circuits.labels import read_labels
from slingproof.viewer.circuits.sites import Site, sites_of
from tests.slingproof.running import ROOT
from tests.slingproof.viewer.pages import HOSTILE, at_the_end, inside, press, served

LEVEL, NETLIST = slingproof.reduce_variant("abpd", slingproof.Formula(1, [[1]], names=[HOSTILE]))
NODES = list(NETLIST)


def gates(page):
    inside(page, "0")
    pressed = "chips => chips.map(chip => chip.ariaPressed === 'true')"
    return page.locator("#gadgets button[aria-pressed]").evaluate_all(pressed)


def flights(shots):
    """Of so many shots of the strategy, by the gates' tables."""
    circuit, strategy = Circuit(NETLIST), slingproof.solve_game(NETLIST).strategy
    flown = []
    for _ in range(shots):
        state = flown[-1].state if flown else circuit.start
        flown.append(circuit.shoot(state, strategy[state]))
    return flown


def logical(shots):
    circuit = Circuit(NETLIST)
    state = flights(shots)[-1].state if shots else circuit.start
    return [bool(state & bit) for node, bit in circuit.bits.items() if node != "pig"]


def values(page):
    inside(page, "0")
    return page.locator("#prefix > span > span").all_inner_texts()


def choose(page, name):
    page.locator("#universals").get_by_role("button", name=name, exact=True).click()


@pytest.mark.parametrize("variant", ["abpd", "abed", "abps"])
def test_the_labels_spell_the_formula(variant):
    problem = slingproof.read_problem(
        variant, ROOT / "examples/variants" / ("abpd.cnf" if variant == "abpd" else "tqbf.qdimacs")
    )
    nodes = build(variant, problem).netlist.nodes.values()
    sites = [Site(node["kind"], 0, 0, node["label"], node["group"]) for node in nodes]
    assert str(read_labels(sites).formula) == str(problem)
    assert read_labels(sites).purposes.keys() == {site.group for site in sites} - {"pig"}
    assert not read_labels([site for site in sites if not site.group.startswith("∃")]).names


@pytest.mark.slow
def test_the_diagram_and_the_birds_ways_are_as_the_tables_say(show):
    shots = slingproof.solve(LEVEL).shots
    for count, gadget in (1, f"∃{HOSTILE}"), (3, "clause 1"):
        page = show(LEVEL, shots[:count])
        assert gates(page) == logical(0)
        assert at_the_end(page)[1] == (count < 3)
        assert gates(page) == logical(count) != logical(0)
        expect(page.locator("#gadgets [aria-current] strong")).to_have_text(gadget)
    wires = {(NODES[a], out, NODES[b], to) for a, out, b, to in inside(page, "viewer.circuit.wires")}
    assert wires == {(a, edge["source"], b, edge["target"]) for a, b, edge in NETLIST.edges(data=True)}
    seen = inside(page, "viewer.game.turns.slice(1).map(({ visits }) => visits)")
    assert [[(NODES[each["site"]], each["input"], each["output"]) for each in way] for way in seen] == [
        [(flight.entrance, "in", "out"), *flight.path] for flight in flights(3)
    ]
    page.fill("#scrub", "0")
    for said in "entrance", "“try true”", "“true allowed”", "closes “false allowed”", "opens “chose true”":
        page.keyboard.press("]")
        expect(page.locator("#step")).to_contain_text(said)
    page.click("#tour")
    for title, said in (
        ("entrance", "drops into"),
        ("selector", "closes"),
        ("one-pass", "closes behind it"),
        ("variable", "opens “chose true”"),
        ("clause", f"“{HOSTILE}” of clause 1 is open"),
    ):
        expect(page.locator("#tour-title")).to_contain_text(title)
        expect(page.locator("#step")).to_contain_text(said)
        expect(page.locator("#gadgets .here")).to_be_in_viewport()
        page.click("#tour-next")
    page.click("#tour-next")
    assert inside(page, "viewer.game.last === viewer.given && stage.following")
    assert f"gets through, as {HOSTILE} is true, and kills the pig" in page.inner_text("#stories")
    assert page.locator("b:not(#prefix b)").count() == 0
    assert sum(gates(show(replace(LEVEL, annotations={})))) == sum(logical(0))


@pytest.mark.slow
def test_each_shot_has_a_sentence_even_if_nothing_happens(show):
    first, _, last = slingproof.solve(LEVEL).shots
    page = show(LEVEL, [last, slingproof.Shot(170, 3), first])
    idle, miss, choice = page.locator("#stories li").all_inner_texts()
    assert "does nothing" in idle and f"“door to {HOSTILE}” is closed" in idle
    assert "misses" in miss
    assert f"makes {HOSTILE} true" in choice and "opens “chose true”" in choice


@pytest.mark.slow
def test_the_papers_example_takes_three_minutes_and_has_a_round_for_each_universal_value(show):
    level, _ = slingproof.reduce_variant("abed", ROOT / "examples/variants/tqbf.qdimacs")
    page = show(level, slingproof.solve(level).shots)
    assert inside(page, "viewer.pace.watched(viewer.game.duration) / viewer.speed") <= 180
    assert (values(page), page.inner_text("#round")) == (["?"] * 4, "round 1 of 4")
    for name, number, last, x2, x4 in ("¬x4", 2, 15, "true", "false"), ("¬x2", 4, 31, "false", "false"):
        choose(page, name)
        expect(page.locator("#round")).to_have_text(f"round {number} of 4")
        page.locator("#stories button").nth(last).click()
        assert values(page)[1::2] == [x2, x4]
        assert page.locator("#matrix .holds").count() == 3
    page.uncheck("#skip")
    assert inside(page, "viewer.pace.watched(viewer.game.duration)") > 3000


@pytest.mark.slow
def test_the_reader_chooses_what_chance_draws_and_a_false_formula_is_then_lost(show):
    page = show(slingproof.reduce_variant("abps", "forall x: x").level)
    for name, value, end in ("x", "true", ("won", 0)), ("¬x", "false", ("lost", 1)):
        choose(page, name)
        assert (at_the_end(page), values(page)) == (end, [value])
        assert f"chance draws x {value}" in page.inner_text("#stories")


@pytest.mark.slow
def test_a_typed_quantified_formula_is_played_by_its_entrances_and_finished_by_the_solver(visit):
    with served("-e", "x") as address:
        page = visit(address)
        page.fill("#typed", "forall x: x | ~x")
        page.select_option("#chance", "chance")
        page.click("#rebuild")
        page.wait_for_selector("#universals button", timeout=120_000)
        page.wait_for_selector("#live[aria-busy=false]")
        choose(page, "x")
        page.locator("#gadgets button.entrance").first.click()
        expect(page.locator("#birds")).to_have_text("2 birds left")
        at_the_end(page)
        assert values(page) == ["true"]
        choose(page, "¬x")
        expect(page.locator("#stories")).to_contain_text("draws x false")
        press(page, "Finish")
        assert (at_the_end(page), values(page)) == (("won", 0), ["false"])


@pytest.mark.slow
def test_a_cycle_that_comes_too_early_starts_no_round(show):
    level, _ = slingproof.reduce_variant("abed", "forall x: x | ~x")
    shots = {site.label: site.shot for site in sites_of(level)}
    page = show(level, [shots["next cycle"], shots["x false"]])
    at_the_end(page)
    assert page.inner_text("#round") == "round 1 of 2"
    assert "comes too early" in page.inner_text("#stories")
