import pytest
from msgspec.structs import replace
from playwright.sync_api import expect

import slingproof
from formal.circuits.logic import Circuit
from tests.slingproof.viewer.pages import HOSTILE, at_the_end, inside, press, served

LEVEL, NETLIST = slingproof.reduce_variant("abpd", slingproof.Formula(1, [[1]], names=[HOSTILE]))


def gates(page):
    inside(page, "0")
    pressed = "chips => chips.map(chip => chip.ariaPressed === 'true')"
    return page.locator("#gadgets button[aria-pressed]").evaluate_all(pressed)


def logical(shots):
    """Which gates are open after these shots of the strategy, by the gates' tables."""
    circuit, strategy = Circuit(NETLIST), slingproof.solve_game(NETLIST).strategy
    state = circuit.start
    for _ in range(shots):
        state = circuit.shoot(state, strategy[state]).state
    return [bool(state & bit) for node, bit in circuit.bits.items() if node != "pig"]


def test_the_page_shows_the_gates_as_the_tables_say_and_the_gadget_at_work(visit, tmp_path):
    shots = slingproof.solve(LEVEL).shots
    for count, gadget in (1, f"∃{HOSTILE}"), (3, "clause 1"):
        slingproof.view(LEVEL, tmp_path / "page.html", shots[:count])
        page = visit(tmp_path / "page.html")
        assert gates(page) == logical(0)
        assert at_the_end(page)[1] == (count < 3)
        assert gates(page) == logical(count) != logical(0)
        expect(page.locator("#gadgets [aria-current] strong")).to_have_text(gadget)
    slingproof.view(replace(LEVEL, annotations={}), tmp_path / "bare.html")
    assert sum(gates(visit(tmp_path / "bare.html"))) == sum(logical(0))


@pytest.mark.slow
def test_a_circuit_is_played_by_its_entrances_and_finished_by_the_solver(visit, tmp_path):
    slingproof.write_level(LEVEL, tmp_path / "level.json")
    with served(tmp_path / "level.json") as address:
        page = visit(address)
        page.locator("#gadgets button.entrance").first.click()
        expect(page.locator("#birds")).to_have_text("2 birds left")
        at_the_end(page)
        assert gates(page) == logical(1)
        press(page, "Finish")
        assert at_the_end(page) == ("won", 0)
