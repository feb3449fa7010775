"""Rules of the house that no linter holds."""

import dataclasses
import importlib
import inspect

from tests.paths import module_name, source_files

MOST_POSITIONAL = 4


def records():
    for file in source_files("*.py"):
        module = importlib.import_module(module_name(file))
        for _, kind in inspect.getmembers(module, inspect.isclass):
            is_record = dataclasses.is_dataclass(kind) or issubclass(kind, tuple)
            if is_record and kind.__module__ == module.__name__:
                yield kind


def test_long_constructors_take_keywords():
    positional = {
        kind.__qualname__: sum(
            field.kind is not field.KEYWORD_ONLY
            for field in inspect.signature(kind).parameters.values()
        )
        for kind in records()
    }
    assert positional["Period"] == 2
    assert [name for name, count in positional.items() if count > MOST_POSITIONAL] == []
