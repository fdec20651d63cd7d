"""The ZIP for the plugin repository."""

import configparser
import re
import zipfile

import mmt_fusion
import package
import pytest
import release
from markdown_html import to_html

EXAMPLE = {
    "email": "someone@example.org",
    **dict.fromkeys(release.ADDRESSES, "https://example.org/a%20b"),
}


def test_a_release_with_addresses_passes_and_a_spoiled_one_does_not(tmp_path):
    path = release.release(tmp_path, EXAMPLE)
    with zipfile.ZipFile(path) as whole, zipfile.ZipFile("spoiled.zip", "w") as archive:
        # Bandit has just read these, which takes it seconds.
        for name in whole.namelist():
            if "/mmt_plugin/" not in name:
                archive.writestr(name, whole.read(name))
        metadata = configparser.ConfigParser()
        metadata.read_string(archive.read("mmt_fusion/metadata.txt").decode())
        archive.writestr("mmt_fusion/__pycache__/a.pyc", "")
        archive.writestr("mmt_fusion/risky.py", "eval(input())")
    assert EXAMPLE.items() <= dict(metadata["general"]).items()
    assert metadata["general"]["version"] == mmt_fusion.__version__
    found = "".join(release.problems(tmp_path / "spoiled.zip"))
    assert "a.pyc is not allowed" in found and "risky.py" in found


def test_what_is_missing_or_wrong_is_named():
    general = package.metadata_with({"email": "nobody", "tracker": "http://bugs"})["general"]
    found = " ".join(release.metadata_problems(general))
    assert re.findall(r"[A-Z]+(?==)", found) == ["EMAIL", "HOMEPAGE", "REPOSITORY", "TRACKER"]


def test_the_profile_follows_the_major_version():
    assert package.major_version("QGIS 4.2.1-Name 'Name' (exported)\nQt version 6.8") == "4"


@pytest.mark.parametrize(
    "platform, folder",
    [
        ("win32", "roaming"),
        ("darwin", "Library/Application Support"),
        ("linux", ".local/share"),
    ],
)
def test_install_finds_each_systems_profile_without_qgis_process(
    platform, folder, tmp_path, monkeypatch, capsys
):
    for name in ("XDG_DATA_HOME", "QGIS_CUSTOM_CONFIG_PATH"):
        monkeypatch.delenv(name, raising=False)
    monkeypatch.setenv("HOME", str(tmp_path))
    monkeypatch.setenv("APPDATA", str(tmp_path / "roaming"))
    monkeypatch.setattr("qgis_runner.shutil.which", lambda _: str(tmp_path / "absent"))
    with zipfile.ZipFile("plugin.zip", "w") as archive:
        archive.writestr("mmt_fusion/metadata.txt", "")
    for version in "34":
        (tmp_path / folder / f"QGIS/QGIS{version}").mkdir(parents=True)
    package.install(tmp_path / "plugin.zip", platform)
    plugins = tmp_path / folder / "QGIS/QGIS4/profiles/default/python/plugins"
    assert (plugins / "mmt_fusion/metadata.txt").exists()
    assert "tick MMT Fusion" in capsys.readouterr().err


@pytest.mark.parametrize(
    "markdown, html",
    [
        ("## A `b`, c?", '<h2 id="a-b-c">A <code>b</code>, c?</h2>'),
        ("**`a*b*`** < *c*\nd", "<p><strong><code>a*b*</code></strong> &lt; <em>c</em>d</p>"),
        ("[a](b.md#c) ![d](e.png)", '<p><a href="b.html#c">a</a> <img src="e.png" alt="d"></p>'),
        ("    a <\n\n    *b*\n\nc", "<pre>a &lt;*b*</pre><p>c</p>"),
        ("```python\n# a\n```", "<pre># a</pre>"),
        ("1. a\n   b\n   - c\n2. d", "<ol><li>ab<ul><li>c</li></ul></li><li>d</li></ol>"),
        ("| `a\\|b` | |\n|---|---|", "<table><tr><th><code>a|b</code></th><th></th></tr></table>"),
    ],
)
def test_the_manuals_markdown(markdown, html):
    assert to_html(markdown).replace("\n", "") == html
