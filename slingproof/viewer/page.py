"""Puts the viewer's files and a level's data into one page, which may fetch nothing.

The scripts stay ordinary modules: an import map gives each as a data URL, so no bundler is needed.
"""

import base64
import functools
import hashlib
import json
import re
from importlib import resources

import jinja2
from markupsafe import Markup

from slingproof import __version__
from slingproof.pictures.drawing import printable
from slingproof.viewer.scenery import Json

_FOLDERS = re.compile(r'(?<=from ")\.[^"]*/')  # in the page, a module goes by its file's name alone


def page(template: str, show: Json, title: str, live: bool = False, **values: object) -> str:
    """Fill a template that extends `viewer.html`. Only a `live` page may talk, and only to its own server."""
    environment = jinja2.Environment(
        loader=jinja2.ChoiceLoader(
            [jinja2.PackageLoader("slingproof.viewer", "web"), jinja2.PackageLoader("slingproof")]
        ),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        finalize=lambda value: printable(value) if type(value) is str else value,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    imports = _import_map()
    digest = base64.b64encode(hashlib.sha256(imports.encode()).digest()).decode()
    policy = (
        f"default-src 'none'; script-src data: 'sha256-{digest}'; style-src 'unsafe-inline'; img-src data:; "
        f"base-uri 'none'; form-action 'none'{'; connect-src ' + repr('self') if live else ''}"
    )
    # With no `<` left in it, nothing in the data can end its element.
    data = json.dumps(show, separators=(",", ":"), allow_nan=False).replace("<", "\\u003c")
    return environment.get_template(template).render(
        title=title,
        version=__version__,
        policy=policy,
        imports=Markup(imports),
        entry=_data_url(f'import "{"live" if live else "main"}.js";'),
        data=Markup(data),
        **values,
    )


@functools.cache
def _import_map() -> str:
    top = list(resources.files("slingproof.viewer").joinpath("web/scripts").iterdir())
    files = [*top, *(file for folder in top if folder.is_dir() for file in folder.iterdir())]
    modules = {
        file.name: _data_url(_FOLDERS.sub("", file.read_text(encoding="utf-8")))
        for file in sorted(files, key=lambda file: file.name)
        if file.name.endswith(".js")
    }
    return json.dumps({"imports": modules})


def _data_url(script: str) -> str:
    return f"data:text/javascript;base64,{base64.b64encode(script.encode()).decode()}"
