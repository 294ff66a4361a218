"""On the command line a message names the flag, and that flag mends the matter."""

import ast
import re
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
from click.testing import CliRunner
from helpers import ROOT, hammer_hits, modal_frfs
from uff_text import ascii_set

from prank.cli import main


@pytest.fixture
def run(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    np.savez("bare.npz", H=modal_frfs(), temperature=20)
    np.savez("two.npz", H=modal_frfs(), G=modal_frfs(), df=1)
    np.savez("square.npz", H=modal_frfs(40, 1, 40)[:, 0], df=1)
    np.savez("hit.npz", x=hammer_hits(2), fs=1024)
    Path("both.uff").write_text(ascii_set(title="H1") + ascii_set(title="H2"))
    Path("twice.uff").write_text(2 * ascii_set())
    Path("units.uff").write_text(ascii_set() + ascii_set(reference=(2, 3), unit="g"))
    return lambda *words: CliRunner().invoke(main, words, catch_exceptions=False)


@pytest.mark.parametrize(
    ("line", "named", "remedy"),
    [
        ("bare.npz", "Set --step (Hz or s between lines), with --start", "--step 2 --start 4"),
        ("bare.npz", "set --rate", "--rate 1000"),
        ("two.npz", "with --variable", "--variable G"),
        ("square.npz", "Set --axis to 0 or -1", "--axis -1"),
        ("both.uff", "with --match, such as --match H1.", "--match H1"),
        ("twice.uff", "set --ignore-dofs if", "--ignore-dofs"),
        ("units.uff", "set --unit", "--unit g/N"),
        ("hit.npz --segment 9999", "Lower --segment", "--segment 2048"),
    ],
)
def test_an_error_names_the_flag_that_mends_it(run, line, named, remedy):
    failed = run("info", *line.split())
    assert failed.exit_code == 1
    assert named in failed.output
    assert run("info", *line.split(), *remedy.split()).exit_code == 0


def test_warnings_and_guesses_name_flags_too(run):
    said = run("info", "hit.npz").output
    assert "Set --force to another" in said
    assert "set --excitation" in said
    assert "option" not in said


def test_file_names_and_labels_stay_as_they_are(run):
    Path("the option step.uff").write_text(ascii_set(title="the option rate"))
    said = run("info", "the*.uff", "--match", "the option band").output
    for text in ("the option step.uff", "'the option rate'", "'the option band'"):
        assert text in said


def test_every_message_of_the_readers_is_built_with_its_options():
    unflagged = re.compile(r"(?<!-)\b(options? \w|ignore_dofs|drop_hits|[Ss]et (rate|segment)\b)")
    for path in (ROOT / "src/prank/io").rglob("*.py"):
        nodes = list(ast.walk(ast.parse(path.read_text("utf-8"))))
        docstrings = [each.value for each in nodes if isinstance(each, ast.Expr)]
        texts = [str(n.value) for n in nodes if isinstance(n, ast.Constant) and n not in docstrings]
        assert not [t for t in texts if " " in t and unflagged.search(t)]


def test_the_help_lists_each_command_and_loads_no_numpy():
    code = "import sys; from prank.cli import main; main(['-h'], standalone_mode=False)\n"
    printed = subprocess.check_output(
        [sys.executable, "-c", f"{code}print(*sys.modules)"], text=True
    )
    assert "numpy" not in printed.split()
    for name in ("convert", "filter", "info", "init", "modes", "view"):
        assert f"\n  {name} " in printed
        assert main.get_command(None, name).name == name


@pytest.mark.parametrize("missing", [False, True])
def test_init_names_the_extra_only_where_snakemake_is_missing(tmp_path, monkeypatch, missing):
    if missing:
        monkeypatch.setattr("prank.cli.commands.find_spec", lambda _: None)
    done = CliRunner().invoke(main, ["init", str(tmp_path / "study")])
    assert done.exit_code == 0
    assert ("[workflow]" in done.output) == missing
