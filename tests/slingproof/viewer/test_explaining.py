"""What a formula's page teaches: its tour, its toggles, its conflict, its search and its links."""

import itertools
import random

import pytest
from msgspec.structs import replace
from playwright.sync_api import expect

import slingproof
from birdsim.errors import NEVER
from formal import sat
from slingproof import Formula
from slingproof.viewer import conflict, files
from tests.slingproof.viewer.pages import PAPER, PHONE, at_the_end, inside, lit, overlaps, pigs_in_sight

SQUARE = slingproof.reduce("(x | y) & (x | z) & (x | ~y) & (~x | y) & (~x | ~y)")


def random_formula(variables, clauses, seed):
    rng = random.Random(seed)
    picks = [rng.sample(range(1, variables + 1), 3) for _ in range(clauses)]
    return Formula(variables, [[each * rng.choice((1, -1)) for each in pick] for pick in picks])


def has_model(variables, clauses):
    signs = itertools.product(*((each, -each) for each in range(1, variables + 1)))
    return any(all(set(clause) & set(values) for clause in clauses) for values in signs)


def choose(page, *names):
    for name in names:
        page.locator("#variables").get_by_role("button", name=name, exact=True).dispatch_event("click")
    inside(page, "0")


def labelled(page):
    """The clauses that have a label on the stage."""
    return inside(page, "stage.targets.filter((each) => 'clause' in each).map(({ clause }) => clause)")


def test_the_tour_follows_one_ball_from_its_variable_to_its_pig_and_puts_the_game_back(visit, paper):
    page = visit(paper)
    page.fill("#scrub", "400")
    time = inside(page, "viewer.time")
    page.click("#tour")
    moving = """[...viewer.moment.turn.tracks.keys()].map((key) => viewer.moment.bodies.get(key))
        .filter((body) => body?.look === "stone").map(({ x, y }) => stage.camera.toScreen(x, y))
        .some(([x, y]) => x > 0 && x < stage.camera.width && y > 0 && y < stage.camera.height)"""
    for title in "variable", "crossover", "fan-out", "clause":
        expect(page.locator("#tour-title")).to_contain_text(title)
        assert inside(page, "stage.camera.scale") > 30
        assert inside(page, moving)
        if title == "clause":
            number = int(page.inner_text("#tour-text").split()[4].rstrip(":"))
            assert lit(page)[number - 1]
            assert labelled(page) == [number - 1]
        page.click("#tour-next")
    assert pigs_in_sight(page)
    page.click("#tour-next")
    assert inside(page, "[viewer.time, viewer.game.last === viewer.given]") == [time, True]
    expect(visit(f"{paper.as_uri()}?embed&tour=3").locator("#tour-title")).to_contain_text("fan-out")


def test_a_page_without_films_still_has_a_tour_and_toggles_by_logic(show, monkeypatch):
    monkeypatch.setattr(files, "BUDGET", files.Budget(0, 0, 0, to_the_end=True))
    page = show(PAPER.level)
    page.click("#tour")
    for _ in range(5):
        page.click("#tour-next")
    choose(page, "¬x1", "¬x2", "x3")
    assert page.inner_text("#outcome") == "1 clause false, by logic"
    assert "not simulated" in page.inner_text("#variables-note")
    assert page.locator("#clauses .fails").get_attribute("data-number") == "1"
    assert not any(lit(page))


@pytest.mark.parametrize("seed", range(6))
def test_a_conflict_has_no_model_and_each_part_of_it_has_one(seed):
    formula = random_formula(5, 60, seed)
    found = conflict.decision(formula, NEVER)
    assert found.model is None
    clauses = [formula.clauses[index] for index in conflict.minimal_conflict(formula, found.proof, NEVER)]
    assert not has_model(5, clauses)
    assert all(has_model(5, rest) for rest in itertools.combinations(clauses, len(clauses) - 1))


def test_no_conflict_is_claimed_if_the_search_for_models_gives_up(monkeypatch):
    formula = SQUARE.formula
    proof = conflict.decision(formula, NEVER).proof
    monkeypatch.setattr(sat, "find_model", lambda *_: None)
    assert conflict.minimal_conflict(formula, proof, NEVER) == ()
    monkeypatch.setattr(conflict, "_SLICES", -2)
    assert conflict.decision(formula, NEVER) is None


def test_a_formula_without_values_says_so_and_lists_the_survivors(show, visit, paper):
    page = show(SQUARE.level)
    expect(page.locator("#answer-panel")).to_contain_text("No values work")
    marked = page.locator("#clauses .conflict").evaluate_all("rows => rows.map(row => row.dataset.number)")
    assert marked == ["1", "3", "4", "5"]
    assert "simulated" in page.inner_text("#assignments-basis")
    assignments = list(itertools.product((1, -1), (2, -2), (3, -3)))
    assert page.locator("#assignments td:last-child").all_inner_texts() == [
        ("pigs " if len(left) > 1 else "pig ") + ", ".join(str(index + 1) for index in left)
        for left in map(SQUARE.formula.falsified, assignments)
    ]
    page.locator("#assignments button").last.click()
    assert inside(page, "[viewer.verdict, viewer.values]") == ["lost", [1, 3, 5]]
    assert visit(paper).is_hidden("#answer-panel")


def test_labels_that_allow_no_values_are_doubted_if_a_game_wins(show):
    level, wrong = slingproof.reduce("x & x").level, slingproof.reduce("x & ~x").level
    page = show(replace(level, annotations=wrong.annotations))
    assert "do not describe this level" in page.inner_text("#answer")


def test_joined_films_end_as_the_simulator_does_and_are_called_logic(show, monkeypatch):
    reduction = slingproof.reduce(random_formula(6, 12, 1))
    monkeypatch.setattr(files, "BUDGET", files.BUDGET._replace(assignments=100_000))
    page = show(reduction.level)
    values = (1, -2, 3, 4, 5, -6)
    choose(page, *map(reduction.formula.name, values))
    played = slingproof.replay(reduction.level, reduction.shots(values))
    assert inside(page, "[viewer.verdict, viewer.pigsLeft]") == [played.verdict, played.pigs_left]
    assert lit(page) == [index not in reduction.formula.falsified(values) for index in range(12)]
    assert page.inner_text("#outcome").endswith("by logic")
    assert "simulated alone" in page.inner_text("#variables-note")
    page.fill("#scrub", "0")
    assert inside(page, "viewer.pigsLeft") == 12


def test_films_are_not_joined_where_the_level_differs_from_its_labels(show):
    small = slingproof.reduce(Formula(3, [[1], [2, 3]]))
    page = show(replace(small.level, bodies=[b for b in small.level.bodies if b.id != "pos2-clause2-ball"]))
    choose(page, "x2", "x3")
    assert inside(page, "viewer.verdict") == "unfilmed"


@pytest.mark.slow
def test_six_variables_and_twelve_clauses_are_simulated_in_full(show):
    page = show(slingproof.reduce(random_formula(6, 12, 1)).level)
    for key in "123456":
        page.keyboard.press(key)
    assert "In the simulation" in page.inner_text("#variables-note")


def test_a_clause_is_found_and_choosing_it_shows_the_ball_that_kills_its_pig(show, monkeypatch):
    monkeypatch.setattr(files, "BUDGET", files.BUDGET._replace(literals=0, assignments=0))
    reduction = slingproof.reduce(Formula(3, [[1, 2], [-1, 3], [2, 3]] * 3 + [[-2, 3, 1]]))
    page = show(reduction.level, shots := reduction.shots([1, 2, 3]))
    for text, numbers in ("~x1", ["2", "5", "8"]), ("x2 x3 x1", ["10"]), ("x9", []), ("8", ["8"]):
        page.fill("#search", text)
        assert (
            page.locator("#clauses li").evaluate_all("rows => rows.map(row => row.dataset.number)") == numbers
        )
    page.keyboard.press("Enter")
    events = slingproof.replay(reduction.level, shots).events
    (death,) = (event for event in events if (event.kind, event.body) == ("died", "clause8-pig"))
    assert inside(page, "viewer.time") == pytest.approx(death.time, abs=0.005)
    inside(page, "viewer.seek(viewer.time - 1)")
    ball = "[...viewer.moment.bodies.values()].find(({ id }) => id === 'pos3-clause8-ball')"
    assert inside(page, f"Math.hypot({ball}.x - stage.camera.x, {ball}.y - stage.camera.y)") < 0.01


def test_a_toggles_false_clause_heads_a_long_list_and_is_labelled(show, monkeypatch):
    monkeypatch.setattr(files, "BUDGET", files.Budget(0, 0, 0, to_the_end=True))
    page = show(slingproof.reduce(Formula(2, [[1, 2]] * 70 + [[-1]] + [[1, 2]] * 70)).level)
    choose(page, "x1")
    assert page.locator("#clauses li").first.get_attribute("data-number") == "71"
    assert labelled(page)[0] == 70
    page.click("#given")
    expect(page.locator("#clauses li").first).to_have_attribute("data-number", "1")


def test_values_that_need_more_birds_than_there_are_do_not_win(show):
    page = show(replace(slingproof.reduce("x & y").level, birds=["red"]))
    choose(page, "x", "y")
    assert inside(page, "viewer.verdict") == "unfilmed"
    assert "only 1 bird" in page.inner_text("#variables-note")


def test_the_tour_names_no_clause_that_lacks_its_literal(show):
    level = slingproof.reduce(Formula(2, [[1], [2]])).level
    labels = [
        {**label, "text": {"(x1)": "(x2)", "(x2)": "(x1)"}.get(label["text"], label["text"])}
        for label in level.annotations["labels"]
    ]
    page = show(replace(level, annotations={"labels": labels}))
    page.click("#tour")
    for _ in range(5):
        if "fan-out" in page.inner_text("#tour-title"):
            break
        page.click("#tour-next")
    assert page.inner_text("#tour-text").startswith("x2 occurs in clause 1")


def test_a_link_holds_the_values_and_the_moment(visit, paper):
    page = visit(paper)
    choose(page, "¬x1")
    assert inside(page, "viewer.verdict") == "lost"  # at once
    page.fill("#scrub", "500")
    page.click("#link")
    state = "[viewer.values, viewer.time, viewer.pigsLeft]"
    values, time, pigs = inside(page, state)
    assert inside(visit(page.url), state) == [values, pytest.approx(time, abs=0.011), pigs]
    nonsense = visit(f"{paper.as_uri()}#values=9,x,0&t=no&turn=-4&clause=77")
    assert at_the_end(nonsense) == ("won", 0)


def test_a_phone_shows_the_level_with_its_labels_and_the_formula_together(visit, paper):
    page = visit(paper, **PHONE)
    for part in "#canvas", "#play", "#variables", "#clauses":
        expect(page.locator(part)).to_be_in_viewport(ratio=1)
    plates = inside(page, "stage.targets.filter((each) => 'clause' in each).map(({ plate }) => plate)")
    width, height = inside(page, "[stage.camera.width, stage.camera.height]")
    assert len(plates) == 4 and not overlaps(plates)
    assert all(x >= 0 and x + w <= width and y + h <= height and w > 80 for x, y, w, h in plates)
    page.get_by_role("button", name="¬x1", exact=True).tap()
    assert inside(page, "[viewer.verdict, viewer.pointed.literals.size]") == ["lost", 0]
