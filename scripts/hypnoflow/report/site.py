"""The folder of pages, and the look that they share. Every link is relative, and nothing is fetched."""

import re
from pathlib import Path, PurePosixPath
from typing import Any
from urllib.parse import quote

import jinja2

from hypnoflow.study.prose import counted, sentence

PAGES = "_pages"
"""The folder beside index.html. No dataset can have this name."""


class Site:
    """Writes pages into `folder`, which will be the results' `PAGES`."""

    def __init__(self, folder: Path) -> None:
        self._folder = folder
        self._templates = jinja2.Environment(
            loader=jinja2.FileSystemLoader(Path(__file__).parent),
            autoescape=True,
            undefined=jinja2.StrictUndefined,
            trim_blocks=True,
            lstrip_blocks=True,
            auto_reload=False,
        )
        self._templates.filters |= {"sentence": sentence, "counted": counted, "url": quote, "tied": _tied}
        self._templates.filters["panel_anchor"] = lambda name: "-".join(["panel", *name.split()])
        for kind in ("css", "js"):
            self.write(f"site.{kind}", self._templates.get_template(f"site.{kind}.jinja").render())

    def render(self, template: str, depth: int, **shown: Any) -> str:
        """Fill a template for a page that lies `depth` folders below the results."""
        root = "../" * depth
        return self._templates.get_template(f"{template}.html.jinja").render(
            root=root, pages=f"{root}{PAGES}/", **shown
        )

    def add(self, path: str, template: str, **shown: Any) -> None:
        self.write(path, self.render(template, len(PurePosixPath(path).parts), **shown))

    def write(self, path: str, text: str) -> None:
        file = self.file(path)
        file.write_text(text, encoding="utf-8")

    def file(self, path: str) -> Path:
        """Return where a file of the site goes, once its folder is made."""
        (file := self._folder / path).parent.mkdir(parents=True, exist_ok=True)
        return file


def _tied(text: str) -> str:
    """Keep a line from breaking within `p = 0.03`, or between a number and its unit."""
    return re.sub(r" (?=[=<±] )|(?<= [=<±]) |(?<=\d) (?=(?:dB|Hz|µV|s|mm)\b)", "\N{NO-BREAK SPACE}", text)
