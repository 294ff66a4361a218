"""Config files as editors save them and people mistype them."""

import subprocess
import sys

import pytest
from helpers import ROOT

from prank import InputError
from workflow.scripts.config.files import read_yaml

TEXT = "# Prüfstand\r\nstudies: []\r\ndatasets:\r\n  Träger: größer.uff\r\n"
TWICE = "datasets:\n  a: 1.uff\n  b: 2.uff\n  'a': 3.uff\n"
INDENT = "datasets:\n  a:\n    file: 1.uff\n   band: [1, 2]\n"


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig"])
def test_with_and_without_a_byte_order_mark(tmp_path, encoding):
    (tmp_path / "a.yaml").write_bytes(TEXT.encode(encoding))
    assert read_yaml(tmp_path / "a.yaml") == {"studies": [], "datasets": {"Träger": "größer.uff"}}


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (TWICE, "Line 4: found duplicate key .a."),
        ("datasets: {a: 1.uff}\ndatasets: {b: 2.uff}", "Line 2: found duplicate key .datasets."),
        (INDENT, "Line 4"),
        ("datasets:\n\ta: 1.uff", "Line 2"),
        ('datasets:\n  a: "C:\\Users\\1.uff"', "Line 2.*Windows path"),
        ("- a", "no keys"),
    ],
)
def test_a_mistake_gets_its_line(tmp_path, text, cause):
    (tmp_path / "a.yaml").write_text(text)
    with pytest.raises(InputError, match=f"a.yaml: .*{cause}"):
        read_yaml(tmp_path / "a.yaml")


@pytest.mark.slow
@pytest.mark.parametrize(
    ("content", "expected"),
    [
        (TEXT.encode("utf-8-sig"), "Error: größer.uff: No such file"),
        (b'{\n\t"studies": [], "datasets": {"a": "x.uff"}}', "Error: x.uff: No such file"),
        (b"{__use_yte__: true, studies: [], datasets: {a: '?str(6 * 7)'}}", "Error: 42: No such"),
        (TWICE.encode(), "duplicate key"),
    ],
)
def test_by_way_of_the_flag_configfile(tmp_path, content, expected):
    (tmp_path / "a.yaml").write_bytes(content)
    command = [sys.executable, "-m", "snakemake", "-s", ROOT / "Snakefile", "--configfile=a.yaml"]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, encoding="utf-8")
    assert expected in done.stderr
    assert "Traceback" not in done.stderr
