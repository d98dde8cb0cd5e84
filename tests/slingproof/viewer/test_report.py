import pytest
from msgspec.structs import replace
from playwright.sync_api import expect

import slingproof
from birdsim.errors import Deadline, InputWarning
from reductions import options
from slingproof import Formula
from slingproof.notebook.displays import of_verification
from slingproof.reports import folder, tables
from slingproof.reports import page as report
from tests.slingproof.viewer.pages import (
    HOSTILE,
    ON_ITS_SIDE,
    at_the_end,
    inside,
    lit,
    overlaps,
    pigs_in_sight,
    pixels,
)


def test_the_report_opens_with_its_verdict_and_its_level_and_folds_the_evidence_and_names_stay_text(
    visit, tmp_path
):
    formula = Formula(1, [[1], [-1]], names=[HOSTILE])
    level = slingproof.reduce(formula).level
    level = replace(level, bodies=[replace(body, id=body.id + "<b>") for body in level.bodies])
    result = slingproof.verify(formula, level, samples=1)
    page = visit(slingproof.write_report(result, tmp_path, title=HOSTILE))
    assert page.inner_text("h1").startswith("Verified: no values")
    assert all(word in page.inner_text(".evidence") for word in ("proved", "simulated", "sampled"))
    assert page.is_hidden(".evidence table")
    for part in "h1", "#canvas", "#answer":
        expect(page.locator(part)).to_be_in_viewport(ratio=1)
    assert pigs_in_sight(page)
    assert page.locator("#clauses .conflict").count() == 2
    assert at_the_end(page) == ("lost", 1)
    assert lit(page) == [pig not in result.best.surviving_pigs for pig in level.pigs]
    assert page.locator("#clauses li").all_inner_texts() == [HOSTILE, f"¬{HOSTILE}"]
    assert "-pig<b>" in page.text_content("details:has(td.fails)")
    assert page.locator("b").count() == 0
    links = page.locator("td a").evaluate_all("links => links.map((link) => link.getAttribute('href'))")
    assert sorted([*links, "report.html"]) == sorted(path.name for path in tmp_path.glob("[!.]*"))


def test_a_refuted_level_plays_its_counterexample_under_the_clauses_that_were_seen(visit, tmp_path):
    formula = slingproof.parse_formula("(x | y) & y")
    level = slingproof.reduce(formula).level
    level = replace(level, bodies=[body for body in level.bodies if body.id != "pos2-clause1-ball"])
    page = visit(
        slingproof.write_report(slingproof.verify(formula, level), tmp_path),
        viewport={"width": 360, "height": 700},
    )
    assert page.locator("#clauses .own").all_inner_texts() == ["x", "y"]
    assert page.locator("#clauses .yours").all_inner_texts() == ["x ∨ y", "y"]
    assert (at_the_end(page), lit(page)) == (("lost", 1), [False, True])
    assert page.evaluate("document.documentElement.scrollWidth") <= 360
    assert "your formula is true" in page.inner_text("#outcome")


def test_a_win_that_refutes_a_level_is_not_shown_as_a_success(visit, tmp_path):
    level = slingproof.reduce("(x | y) & (~x | y)").level
    page = visit(slingproof.write_report(slingproof.verify("(x | y) & ~x", level), tmp_path))
    for width in 900, 1040:  # the verdict only just fits its line
        page.set_viewport_size({"width": width, "height": 720})
        page.fill("#scrub", "0")
        before = inside(page, "stage.canvas.getBoundingClientRect().top")
        assert at_the_end(page) == ("won", 0)
        assert inside(page, "stage.canvas.getBoundingClientRect().top") == before
    assert page.locator("#clauses li").first.get_attribute("data-number") == "2"
    assert not pixels(page, "good")
    assert "your formula is false" in page.inner_text("#outcome")
    colour = page.locator("#outcome").evaluate("pill => getComputedStyle(pill).backgroundColor")
    assert colour == inside(page, "stage.colours.bad")
    assert page.locator("#clauses li.differs.blamed .literal.differs").all_inner_texts() == ["y"]
    assert page.inner_text("#clauses .yours[data-truth=false]") == "¬x"
    assert pixels(page, "bad") > 200


def test_on_a_small_screen_the_telling_label_covers_no_pig(visit, tmp_path):
    level = slingproof.reduce("(x | y) & (~x | z) & (~y | z) & (x | ~z)").level
    verification = slingproof.verify("(x | y) & (~x | z) & (~y | ~z) & (x | ~z)", level)
    page = visit(slingproof.write_report(verification, tmp_path), **ON_ITS_SIDE)
    assert inside(page, "stage.targets.some(({ clause }) => clause === 2)")
    pigs = inside(page, "viewer.level.pigs.map(({ x, y }) => [...stage.camera.toScreen(x, y), 1, 1])")
    assert not overlaps([*inside(page, "stage.labels"), *pigs])


def test_a_clause_without_a_pig_is_listed(visit, tmp_path):
    page = visit(
        slingproof.write_report(
            slingproof.verify("y & ~x", slingproof.reduce(Formula(2, [[2]])).level), tmp_path
        )
    )
    assert page.locator("#pigless .yours").all_inner_texts() == ["¬x"]
    assert page.locator("#clauses .differs").count() == 0


def test_a_report_that_is_cut_short_claims_no_outcome_and_also_runs_in_a_notebooks_frame(
    visit, tmp_path, monkeypatch
):
    result = slingproof.verify(slingproof.parse_formula("x & y"), samples=1)
    monkeypatch.setattr(report, "BUDGET", report.BUDGET._replace(game=1))
    page = visit(slingproof.write_report(result, tmp_path))
    assert at_the_end(page) == ("cut", 1)
    assert "1 of the game’s 2 shots" in page.inner_text("#cut-note")
    page.goto("about:blank")
    page.set_content(of_verification(result))
    frame = page.frame_locator("iframe")
    frame.locator("#outcome[data-verdict]").wait_for()
    assert frame.locator("#clauses li").all_inner_texts() == ["x", "y"]


def test_a_verification_that_ran_out_of_time_at_once_is_not_played(visit, tmp_path):
    page = visit(slingproof.write_report(slingproof.verify(Formula(1, [[1]]), timeout=1e-9), tmp_path))
    assert (page.inner_text("h1").split(":")[0], page.inner_text("#outcome")) == ("Unknown", "Not played")


@pytest.mark.parametrize("satisfiable", [True, False])
def test_a_game_that_was_replayed_in_part_is_told_apart_from_its_prediction(
    visit, tmp_path, monkeypatch, satisfiable
):
    monkeypatch.setattr(options.Options, "replayed", lambda _, travel: [len(travel) - 1])
    monkeypatch.setattr(tables, "ROWS", 2)
    result = slingproof.verify(Formula(3, [[1], [2], [3], [1] if satisfiable else [-1]]))
    page = visit(slingproof.write_report(result, tmp_path))
    assert "Of the game’s 3 shots, 1 was replayed." in page.inner_text("body")
    assert "by the account. Not all of them were replayed." in page.inner_text("body")
    assert page.locator("#pigs .part").count() == 2
    assert page.locator("#pigs td:nth-child(4)").all_text_contents() == ["lives", "lives", "dies", "lives"]
    fates = page.locator("#pigs td:nth-child(3)").all_text_contents()
    assert sorted(fates) == ["would die"] * 3 + ["would die" if satisfiable else "would survive"]
    assert ("(1 would be left)" in page.text_content("#pigs")) != satisfiable
    uses = page.text_content("#entrances")
    assert (uses.count("(fired)"), uses.count("but not replayed")) == (1, 2)


def test_a_very_large_level_is_left_out_after_a_time_out_unless_it_has_a_verdict(tmp_path, monkeypatch):
    monkeypatch.setattr(folder, "_SECONDS_PER_BODY", 3600)
    formula = Formula(1, [[1]])
    unknown = slingproof.verify(formula, slingproof.reduce(formula).level, timeout=1e-9)
    with pytest.warns(InputWarning, match="level.json is not written"):
        path = folder.write_folder(unknown, tmp_path, "", (), Deadline(0))
    assert "level.json is not written" in path.read_text(encoding="utf-8")
    assert not (path.parent / "level.json").exists()
    folder.write_folder(slingproof.verify(formula), tmp_path, "", (), Deadline(0))
    assert (tmp_path / "level.json").exists()
