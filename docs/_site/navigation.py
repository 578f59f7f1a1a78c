"""What Sphinx needs beyond plain Markdown, so that the pages themselves can do without it."""

import re
from pathlib import Path

_LINK = re.compile(r"(?<!!)\[([^\]]+)\]\(([\w./-]+)(?:#[\w-]+)?\)")


def _contents(index):
    """The sidebar has the index's sections, with the pages that their lists begin with."""
    for section in index.split("\n## ")[1:]:
        links = re.findall(r"^- \[([^\]]+)\]\(([\w/-]+)\.md\)", section, re.MULTILINE)
        pages = [f"{title} <{page}>" for title, page in links]
        caption = section.partition("\n")[0]
        yield "\n".join(["\n```{toctree}", ":hidden:", f":caption: {caption}\n", *pages, "```\n"])


def _prepare(app, name, source):
    def link(match):
        """A file outside the manual becomes a download, and a folder its name."""
        target = (Path(app.srcdir, name).parent / match[2]).resolve()
        if target.is_relative_to(Path(app.srcdir).resolve()):
            return match[0]
        return match[1] if target.is_dir() else f"[{match[1]}](path:{match[2]})"

    source[0] = _LINK.sub(link, source[0])
    if name == "index":
        source[0] += "".join(_contents(source[0]))


def setup(app):
    app.connect("source-read", _prepare)
    return {"parallel_read_safe": True}
