"""MkDocs hooks. The pages are written for the repository; these add what only the site can have.

Nothing in the site comes from the network, and all of it works when it is opened from disk.
"""

import html
import json
import logging
import re
import sys
from importlib import metadata
from pathlib import Path

from latex2mathml.converter import convert
from mkdocs.config.defaults import MkDocsConfig
from mkdocs.structure.files import File, Files
from mkdocs.structure.pages import Page

_FORMULA = re.compile(r'<(span|div) class="arithmatex">\\[(\[](.*?)\\[)\]]</\1>', re.DOTALL)
_LIVE = re.compile(r"<!-- live ([\w-]+): (.*?) -->(?:\n<img [^>]*>)?")

sys.path.insert(0, str(Path(__file__).parents[1]))  # MkDocs loads this file by its path

from scripts import live_figures, reference  # noqa: E402


def on_startup(**_: object) -> None:
    """`--quiet` drops warnings before `strict` has counted them, and a broken link would then pass."""
    log = logging.getLogger("mkdocs")
    log.setLevel(min(log.getEffectiveLevel(), logging.WARNING))


def on_files(files: Files, config: MkDocsConfig) -> Files:
    font = metadata.distribution("ziamath").locate_file("ziamath/fonts/STIXTwoMath-Regular.ttf")
    written: dict[str, str | bytes] = {
        "site/math.ttf": Path(str(font)).read_bytes(),  # many machines have no font for mathematics
        "search/instead-of-iframe-worker.js": _search_worker(files),
        **reference.pages(),
        **live_figures.pages(),
    }
    for name, content in written.items():
        files.append(File.generated(config, name, content=content))
    return files


def on_page_markdown(markdown: str, page: Page, **_: object) -> str:
    """The answers of exercises are Markdown inside HTML, and a `|` in a table's code is written `\\|`.

    A comment `<!-- live NAME: CAPTION -->` becomes a live figure, in place of a picture right under it.
    """
    root = "../" * page.file.src_uri.count("/")
    markdown = _LIVE.sub(lambda found: live_figures.figure(found[1], found[2], root), markdown)
    markdown = markdown.replace("<details><summary>", '<details class="question" markdown="1"><summary>')
    markdown = re.sub("^```python\n>>>", "```pycon\n>>>", markdown, flags=re.MULTILINE)
    if page.file.src_uri == "python.md":
        markdown = reference.linked(markdown)
    return re.sub(r"^\|.*", lambda row: re.sub("`[^`]*`", _bare_bars, row[0]), markdown, flags=re.MULTILINE)


def on_page_content(content: str, **_: object) -> str:
    """Formulas become MathML, which browsers typeset without a script."""
    return _FORMULA.sub(
        lambda found: convert(html.unescape(found[2]), display="block" if found[1] == "div" else "inline"),
        content,
    )


def _bare_bars(code: re.Match[str]) -> str:
    return code[0].replace(r"\|", "|")


def _search_worker(files: Files) -> str:
    """A page on disk may not start a worker from a file, but it may start one from a string."""
    (worker,) = (each for each in files if re.search(r"/workers/search\..*\.js$", each.src_uri))
    source = json.dumps(worker.content_string.partition("//# sourceMappingURL")[0])
    return f"""window.Worker = class extends Worker {{
  constructor() {{
    super(URL.createObjectURL(new Blob([{source}], {{ type: "text/javascript" }})));
  }}
}};
"""
