"""The examples in the docstrings give what they show."""

import doctest
import importlib

import pytest

from tests.paths import module_name, source_files

MODULES = [module_name(file) for file in source_files("*.py") if ">>>" in file.read_text("utf-8")]


@pytest.mark.parametrize("name", MODULES)
def test_a_modules_examples(name, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    module = importlib.import_module(name)
    failed, attempted = doctest.testmod(module, optionflags=doctest.NORMALIZE_WHITESPACE)
    assert (failed, attempted > 0) == (0, True)
