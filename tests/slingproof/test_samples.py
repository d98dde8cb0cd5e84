import re

from tests.slingproof.running import ROOT, objects, run


def test_the_examples_are_copied_and_an_edited_one_is_never_replaced(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (result,) = objects("examples")
    copies = [path for path in tmp_path.rglob("*") if path.is_file()]
    assert len(copies) == result["files"] > 20
    assert all(path.read_bytes() == (ROOT / path.relative_to(tmp_path)).read_bytes() for path in copies)
    (tmp_path / "examples/hut.xml").unlink()
    (tmp_path / "examples/paper.cnf").write_text("mine")
    assert "paper.cnf: this differs" in run("examples", 2).stderr
    assert (tmp_path / "examples/paper.cnf").read_text() == "mine"
    assert re.search(r"paper\.cnf.*write", run("examples -o examples/paper.cnf", 2).stderr)
