import os
import re
import subprocess
import sys

import pytest

from povo.flows import cli
from povo.schemas.problems import DataError, Fault, UsageError
from povo.schemas.text.language import verbatim

LIST_MODULES = """
import sys
from povo.flows.cli import main
try:
    main()
finally:
    print(*sys.modules, file=sys.stderr)
"""


def imported_by(*arguments, cwd):
    command = [sys.executable, "-c", LIST_MODULES, *map(str, arguments)]
    done = subprocess.run(command, capture_output=True, text=True, cwd=cwd)
    assert done.returncode == 0, done.stderr
    return set(done.stderr.split())


@pytest.fixture
def status(monkeypatch):
    def run(*arguments):
        monkeypatch.setenv("POVO_LANGUAGE", "")  # So that what `main` sets is undone.
        monkeypatch.setattr(sys, "argv", ["povo", *arguments])
        with pytest.raises(SystemExit) as ended:
            cli.main()
        return ended.value.code

    return run


def test_help_says_what_each_command_does(status, capsys):
    assert status("--help") == 0
    assert re.search(r"run +Make the annual estimate", capsys.readouterr().out)


def test_help_imports_nothing_heavy(tmp_path):
    assert not {"prefect", "polars", "duckdb"} & imported_by("--help", cwd=tmp_path)


@pytest.mark.parametrize(
    "arguments",
    [
        ("check", "data/census_counts.csv"),
        ("explain", "2375004"),
        ("diff", "out/latest", "out/latest"),
    ],
    ids=lambda arguments: arguments[0],
)
def test_quick_commands_import_neither_prefect_nor_other_commands(folder_with_a_run, arguments):
    modules = imported_by(*arguments, cwd=folder_with_a_run)
    assert "prefect" not in modules
    commands = {name for name in cli.COMMANDS if f"povo.flows.commands.{name}" in modules}
    assert commands == {arguments[0]}


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("run --edition 3", "--edition 3: input should be greater than or equal to 1900"),
        ("run --years 2030-2020", "--years 2030-2020: the first year comes after the last"),
        ("run --years soon", "--years soon: write FIRST-LAST"),
        ("run --urban-rural x", "--urban-rural x: input should be one of 'trend', 'un', 'aibi'"),
        ("run --colour", "Unknown option: --colour"),
        ("backtest 2022", "2022"),
        ("rnu", 'Did you mean "run"'),
    ],
)
def test_bad_usage_names_the_option_and_exits_2(status, capsys, arguments, message):
    assert status(*arguments.split()) == 2
    assert message in capsys.readouterr().err


@pytest.mark.parametrize(
    ("error", "code", "message"),
    [
        (UsageError(verbatim("No such place.")), 2, "No such place."),
        (
            DataError(Fault(verbatim("is empty."), verbatim("Fill it."), file="a.csv")),
            1,
            "a.csv: is empty. Fill it.",
        ),
        (PermissionError(13, "Permission denied", "out"), 1, "out: Permission denied. Change .*"),
        (RuntimeError("Query interrupted"), 130, "Interrupted."),
        (KeyError("x"), 1, "Povo did not expect this: KeyError: 'x'\n.*POVO_DEBUG=1.*"),
    ],
)
def test_a_failure_is_a_message(status, capsys, monkeypatch, error, code, message):
    def fail(*_, **__):
        raise error

    monkeypatch.delenv("POVO_DEBUG")
    monkeypatch.setattr(cli, "app", fail)
    assert status("run") == code
    assert re.fullmatch(message, capsys.readouterr().err.strip())


def test_a_closed_pipe_is_no_error(povo_command, tmp_path):
    reader, writer = os.pipe()
    os.close(reader)
    done = subprocess.run([povo_command, "sample", tmp_path], stdout=writer, stderr=subprocess.PIPE)
    os.close(writer)
    assert (done.returncode, done.stderr) == (141, b"")
