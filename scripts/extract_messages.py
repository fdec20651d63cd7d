"""Bring the files in i18n/ up to date with the source, keeping their translations."""

from __future__ import annotations

import ast
from pathlib import Path
from xml.etree import ElementTree

from qgis_runner import ROOT


def messages() -> list[str]:
    """Every text passed to `tr`. Qt's own extractor misreads Python's adjacent literals."""
    files = sorted(
        file for folder in ("algorithms", "mmt_plugin") for file in (ROOT / folder).rglob("*.py")
    )
    nodes = (
        node for file in files for node in ast.walk(ast.parse(file.read_text(encoding="utf-8")))
    )
    calls = (
        node
        for node in nodes
        if isinstance(node, ast.Call) and getattr(node.func, "id", "") == "tr"
    )
    return sorted({ast.literal_eval(call.args[0]) for call in calls})


def translations(path: Path) -> dict[str, str]:
    found = ElementTree.parse(path).iter("message")
    return {
        message.findtext("source", ""): message.findtext("translation", "") for message in found
    }


def update(path: Path, known: dict[str, str]) -> None:
    root = ElementTree.parse(path).getroot()
    for old in root.findall("context"):
        root.remove(old)
    context = ElementTree.SubElement(root, "context")
    ElementTree.SubElement(context, "name").text = "@default"
    for text in messages():
        message = ElementTree.SubElement(context, "message")
        ElementTree.SubElement(message, "source").text = text
        state = {} if known.get(text) else {"type": "unfinished"}
        ElementTree.SubElement(message, "translation", state).text = known.get(text)
    ElementTree.indent(root, " ")
    path.write_text(
        '<?xml version="1.0" encoding="utf-8"?>\n' + ElementTree.tostring(root, "unicode") + "\n",
        encoding="utf-8",
    )


if __name__ == "__main__":
    for file in (ROOT / "i18n").glob("*.ts"):
        update(file, translations(file))
