"""The pages that exist only while the site is built: its front page, and the API reference.

The front page is the README, whose table of pages gives their order. The reference has every name
in the ``__all__`` of the public modules, on one page for each subpackage.
"""

import importlib
import inspect
import re
import shutil
from collections import defaultdict
from pathlib import Path
from typing import Any

from docutils import nodes
from sphinx.addnodes import pending_xref
from sphinx.application import Sphinx
from sphinx.environment import BuildEnvironment

import ruinx

DOCS = Path(__file__).parents[1]
MODULES = ruinx.symbolic, ruinx.plot, ruinx.capi
SUBPACKAGES = "forecast fitting distributions models questions simulation sampling solvers.closed"
# In the order of the pages. A subpackage that is not here gets a page under its own name.
TITLES = {
    "analysis": "Studies and forecasts",
    "forecast": "Studies and forecasts",
    "report": "Studies and forecasts",
    "io": "Files and text",
    "distributions": "Distributions",
    "fitting": "Fitting",
    "models": "Models",
    "questions": "Questions and estimates",
    "estimate": "Questions and estimates",
    "solvers": "Questions and estimates",
    "reinsurance": "Reinsurance",
    "simulation": "Simulation",
    "errors": "Errors and warnings",
}


def front_page() -> str:
    readme = (DOCS.parent / "README.md").read_text("utf-8")
    listed = re.findall(r"^\|.*?\]\(docs/([\w-]+)\.md\)", readme, re.MULTILINE)
    names = dict.fromkeys([*listed, *sorted(page.stem for page in DOCS.glob("*.md"))])
    text = re.sub(r"\]\((?!#|\w+:)", "](../", readme).replace("](../docs/", "](")
    return "\n".join([text, "```{toctree}", ":hidden:", *names, "reference/index", "```", ""])


def heading(title: str) -> str:
    return f"{title}\n{'=' * len(title)}\n\n"


def entry(module: Any, name: str) -> str:
    item = getattr(module, name)
    if not inspect.isclass(item):
        return f".. {'autofunction' if callable(item) else 'autodata'}:: {name}\n\n"
    # What a public or a foreign base defines is not repeated, but what a private one does is shown.
    bases = item.__mro__[1:]
    public = [base.__name__ for base in bases if getattr(ruinx, base.__name__, None) is base]
    foreign = [base.__name__ for base in bases if not base.__module__.startswith("ruinx")]
    return (
        f".. autoclass:: {name}\n   :members:\n"
        f"   :inherited-members: {', '.join(public + foreign)}\n\n"
        + (f"   It is a subclass of `{public[0]}`.\n\n" if public else "")
    )


def subpackage_page() -> str:
    text = heading("Subpackages")
    for module in (importlib.import_module(f"ruinx.{name}") for name in SUBPACKAGES.split()):
        names = [name for name in module.__all__ if not (name in ruinx.__all__ or name.isupper())]
        text += f".. currentmodule:: {module.__name__}\n\n"
        text += "".join(entry(module, name) for name in names)
    return text


def reference_pages() -> dict[str, str]:
    groups: dict[str, list[str]] = defaultdict(list, {title: [] for title in TITLES.values()})
    for name in ruinx.__all__:
        item = getattr(ruinx, name)
        if not inspect.ismodule(item):
            package = item.__module__.split(".")[1]
            groups[TITLES.get(package, package.capitalize())].append(name)
    parts = [(title, ruinx, ".. currentmodule::", names) for title, names in groups.items()]
    parts += [(module.__name__, module, ".. automodule::", module.__all__) for module in MODULES]

    pages, rows = {}, []
    for title, module, opening, names in parts:
        page = re.sub(r"\W", "-", title.lower())
        names = sorted(names, key=lambda name: (name[0].isupper(), name.lower()))
        text = "".join(entry(module, name) for name in names)
        pages[page] = f"{heading(title)}{opening} {module.__name__}\n\n{text}"
        links = ", ".join(f"`~{module.__name__}.{name}`" for name in names)
        rows.append(f":doc:`{page}`\n   {links}\n")
    pages["subpackages"] = subpackage_page()
    rows.append(
        ":doc:`subpackages`\n   What only a subpackage exports, mostly for extending ruinx.\n"
    )
    index = [
        heading("API reference"),
        "The examples assume ``import ruinx as rx`` and ``import numpy as np``.\n",
        *rows,
        ".. automodule:: ruinx\n",
        ".. toctree::\n   :hidden:\n",
        *(f"   {page}" for page in pages),
    ]
    return pages | {"index": "\n".join(index)}


def write(app: Sphinx) -> None:
    remove()
    (DOCS / "index.md").write_text(front_page(), "utf-8")
    (DOCS / "reference").mkdir()
    for name, text in reference_pages().items():
        (DOCS / "reference" / f"{name}.rst").write_text(text, "utf-8")


def remove(*_: object) -> None:
    (DOCS / "index.md").unlink(missing_ok=True)
    shutil.rmtree(DOCS / "reference", ignore_errors=True)


def name_folders(app: Sphinx, name: str, source: list[str]) -> None:
    """Replace a link to a folder of the repository by its path. A file becomes a download."""

    def replace(match: re.Match[str]) -> str:
        return f"`{match[1]}`" if (DOCS.parent / match[1]).is_dir() else match[0]

    source[0] = re.sub(r"\[[^\]]+\]\(\.\./([^)]+)\)", replace, source[0])


def trim_examples(app: Sphinx, name: str, source: list[str]) -> None:
    """Drop the blank line that doctest needs before a closing fence."""
    source[0] = source[0].replace("\n\n```\n", "\n```\n")


def find_in_ruinx(
    app: Sphinx, env: BuildEnvironment, node: pending_xref, text: nodes.Element
) -> nodes.reference | None:
    """Let a docstring of another module name what is in `ruinx` without a prefix."""
    if node.get("refdomain") != "py":
        return None
    page, target = node.get("refdoc", ""), f"ruinx.{node['reftarget']}"
    return env.domains["py"].resolve_xref(env, page, app.builder, "obj", target, node, text)


def setup(app: Sphinx) -> None:
    app.connect("builder-inited", write)
    app.connect("build-finished", remove)
    app.connect("source-read", name_folders)
    app.connect("source-read", trim_examples)
    app.connect("missing-reference", find_in_ruinx)
