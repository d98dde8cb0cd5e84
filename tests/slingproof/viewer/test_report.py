from msgspec.structs import replace

import slingproof
from slingproof import Formula
from slingproof.notebook.displays import of_verification
from slingproof.reports import page as report
from tests.slingproof.viewer.pages import HOSTILE, at_the_end, lit


def test_the_report_has_verdict_and_evidence_above_the_game_and_names_stay_text(visit, tmp_path):
    formula = Formula(1, [[1], [-1]], names=[HOSTILE])
    level = slingproof.reduce(formula).level
    level = replace(level, bodies=[replace(body, id=body.id + "<b>") for body in level.bodies])
    result = slingproof.verify(formula, level, samples=1)
    page = visit(slingproof.write_report(result, tmp_path, title=HOSTILE))
    assert page.inner_text("h1").startswith("Verified: unsatisfiable")
    assert all(word in page.inner_text(".evidence") for word in ("proved", "simulated", "sampled"))
    assert page.locator(".evidence").bounding_box()["y"] < page.locator("#viewer").bounding_box()["y"]
    assert at_the_end(page) == ("lost", 1)
    assert lit(page) == [pig not in result.best.surviving_pigs for pig in level.pigs]
    assert page.locator("#clauses li").all_inner_texts() == [HOSTILE, f"¬{HOSTILE}"]
    assert "-pig<b>" in page.text_content("details:has(td.fails)")
    assert page.locator("b").count() == 0
    links = page.locator("a").evaluate_all("links => links.map((link) => link.getAttribute('href'))")
    assert sorted([*links, "report.html"]) == sorted(path.name for path in tmp_path.glob("[!.]*"))


def test_a_refuted_level_plays_its_counterexample_under_the_clauses_that_were_seen(visit, tmp_path):
    formula = slingproof.parse_formula("(x | y) & y")
    level = slingproof.reduce(formula).level
    level = replace(level, bodies=[body for body in level.bodies if body.id != "pos2-clause1-ball"])
    page = visit(
        slingproof.write_report(slingproof.verify(formula, level), tmp_path),
        viewport={"width": 360, "height": 700},
    )
    assert page.locator("#clauses li").all_inner_texts() == ["x", "y"]
    assert (at_the_end(page), lit(page)) == (("lost", 1), [False, True])
    assert page.evaluate("document.documentElement.scrollWidth") == 360


def test_a_report_that_is_cut_short_claims_no_outcome_and_also_runs_in_a_notebooks_frame(
    visit, tmp_path, monkeypatch
):
    result = slingproof.verify(slingproof.parse_formula("x & y"), samples=1)
    monkeypatch.setattr(report, "BUDGET", report.BUDGET._replace(game=1))
    page = visit(slingproof.write_report(result, tmp_path))
    assert at_the_end(page) == ("cut", 1)
    assert "1 of the game’s 2 shots" in page.inner_text("#recording-note")
    page.goto("about:blank")
    page.set_content(of_verification(result))
    frame = page.frame_locator("iframe")
    frame.locator("#outcome[data-verdict]").wait_for()
    assert frame.locator("#clauses li").all_inner_texts() == ["x", "y"]


def test_a_verification_that_ran_out_of_time_at_once_is_not_played(visit, tmp_path):
    page = visit(slingproof.write_report(slingproof.verify(Formula(1, [[1]]), timeout=1e-9), tmp_path))
    assert (page.inner_text("h1").split(":")[0], page.inner_text("#outcome")) == ("Unknown", "Not played")
