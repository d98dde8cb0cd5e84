import json
import re
import subprocess
import sys

from tests.slingproof.running import ROOT

SESSION = """
import json
from IPython.core.interactiveshell import InteractiveShell
shell = InteractiveShell.instance()
import slingproof as s
level = s.Level(bodies=[s.Body(id="<b>", kind="pig", y=3, shape=s.Box(1, 1))])
formula, gadget = s.Formula(1, [[1]], ["<b>"]), s.read_gadget("examples/broken-crossover.json")
failed = s.verify_gadget(gadget, samples=0)
subjects = [
    level, s.reduce(formula), s.stability(level), s.support(level), gadget, failed,
    s.replay_gadget(failed.counterexample), s.gadget_margins(gadget, samples=0), s.prove_gadget(gadget),
    s.replay(level), s.difficulty(level), s.verify(formula, samples=1), s.solve(level),
]
print(json.dumps({type(each).__name__: shell.display_formatter.format(each)[0] for each in subjects}))
"""


def test_levels_gadgets_and_results_show_themselves_in_ipython(tmp_path, monkeypatch):
    monkeypatch.setenv("IPYTHONDIR", str(tmp_path))
    done = subprocess.run(
        [sys.executable, "-c", SESSION], cwd=ROOT, capture_output=True, text=True, check=True
    )
    pages = {name: shown["text/html"] for name, shown in json.loads(done.stdout).items()}
    assert {name for name, page in pages.items() if "<img" not in page} == {
        "Replay",
        "Solution",
        "Difficulty",
        "Verification",
    }
    assert "solved (simulated)" in pages["Solution"]
    assert "unstable (proved)" in pages["Stability"]
    assert '<iframe sandbox="allow-scripts"' in pages["Verification"]
    assert not any("<b>" in page for page in pages.values())
    assert not [page for page in pages.values() if re.search("[ (]--[a-z]", page.split("</pre>")[0])]
