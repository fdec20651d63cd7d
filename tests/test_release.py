"""The ZIP for the plugin repository."""

import configparser
import re
import zipfile

import mmt_fusion
import package
import release

EXAMPLE = {
    "email": "someone@example.org",
    **dict.fromkeys(release.ADDRESSES, "https://example.org/a%20b"),
}


def test_a_release_with_addresses_passes_and_a_spoiled_one_does_not(tmp_path):
    path = release.release(tmp_path, EXAMPLE)
    with zipfile.ZipFile(path, "a") as archive:
        metadata = configparser.ConfigParser()
        metadata.read_string(archive.read("mmt_fusion/metadata.txt").decode())
        archive.writestr("mmt_fusion/__pycache__/a.pyc", "")
        archive.writestr("mmt_fusion/risky.py", "eval(input())")
    assert EXAMPLE.items() <= dict(metadata["general"]).items()
    assert metadata["general"]["version"] == mmt_fusion.__version__
    found = "".join(release.problems(path))
    assert "a.pyc is not allowed" in found and "risky.py" in found


def test_what_is_missing_or_wrong_is_named():
    general = package.metadata_with({"email": "nobody", "tracker": "http://bugs"})["general"]
    found = " ".join(release.metadata_problems(general))
    assert re.findall(r"[A-Z]+(?==)", found) == ["EMAIL", "HOMEPAGE", "REPOSITORY", "TRACKER"]


def test_the_profile_follows_the_major_version():
    assert package.major_version("QGIS 4.2.1-Name 'Name' (exported)\nQt version 6.8") == "4"
