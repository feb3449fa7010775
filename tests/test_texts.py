"""Every text has both languages, and the code says nothing to users but through the texts."""

import ast
import re
import tomllib
from string import Formatter

import pytest

from povo.schemas.settings.scenario import LIMIT_TABLE
from povo.sql import loader
from povo.tasks import publish, warehouse
from povo.tasks.readers.files import PLAIN_TABLES
from povo.tasks.readers.reading import table_name
from tests.paths import ROOT, source_files

# Words that any English sentence has, and that neither Portuguese nor a name has.
ENGLISH = re.compile(
    r"(?i)(?<![\w/.-])(?:the|is|are|of|in|and|not|with|from|to|has|have|it|this|that|was|by|or|at"
    r"|should|cannot|expected|warnings?|files?|rows?|found)(?![\w/=-]|\.\w)"
)
CATALOGUES = source_files("texts.toml")


def named(path):
    return str(path.relative_to(ROOT))


def texts_in(entry, key=""):
    """Each text's key, and its wording by language."""
    wordings = {name: value for name, value in entry.items() if isinstance(value, str)}
    if wordings:
        yield key, wordings
    for name, value in entry.items():
        if isinstance(value, dict):
            yield from texts_in(value, f"{key}.{name}".lstrip("."))


def catalogue(file):
    return dict(texts_in(tomllib.loads(file.read_text(encoding="utf-8"))))


def fields(text):
    return {re.split(r"[.\[]", name)[0] for _, name, *_ in Formatter().parse(text) if name}


def flaws(texts):
    for key, wordings in texts.items():
        shared_fix = wordings.get("fix")
        if {name for name, text in wordings.items() if text.strip()} - {"fix"} != {"en", "pt"}:
            yield f"{key} lacks a language"
        elif fields(wordings["en"]) != fields(wordings["pt"]):
            yield f"{key} has other fields in each language"
        elif ENGLISH.search(re.sub(r"\{.*?\}|`.*?`", "", wordings["pt"])):
            yield f"{key} has English in its Portuguese"
        if shared_fix and f"fix.{shared_fix}" not in texts:
            yield f"{key} names a fix that does not exist"


@pytest.mark.parametrize("file", CATALOGUES, ids=named)
def test_every_text_has_both_languages(file):
    assert list(flaws(catalogue(file))) == []


@pytest.mark.parametrize(
    "toml",
    [
        'a.en = "is empty."',
        'a = "is empty."',
        'a.en = "is empty."\na.pt = ""',
        'a.en = "is empty."\na.pt = "is empty."',
        'a.en = "{count} rows"\na.pt = "{linhas} linhas"',
        'a.en = "empty"\na.pt = "vazio"\na.fix.en = "Fill it."',
        'a.en = "empty"\na.pt = "vazio"\na.fix = "fill"',
    ],
)
def test_a_flawed_text_is_found(toml):
    assert len(list(flaws(dict(texts_in(tomllib.loads(toml)))))) == 1


def test_texts_are_kept_nowhere_else():
    assert set(source_files("*.toml")) - set(CATALOGUES) == {ROOT / "tasks/download/sources.toml"}


def calls(file):
    """Each `TEXTS(...)` and `TEXTS.fault(...)` whose key is written out."""
    for node in ast.walk(ast.parse(file.read_text(encoding="utf-8"))):
        is_call = isinstance(node, ast.Call) and ast.unparse(node.func) in ("TEXTS", "TEXTS.fault")
        if is_call and isinstance(node.args[0], ast.Constant):
            yield node


def test_the_code_asks_for_texts_that_exist_and_gives_their_fields():
    catalogues, wrong, count = {file.parent: catalogue(file) for file in CATALOGUES}, [], 0
    for file in source_files("*.py"):
        for call in calls(file):
            texts = next(catalogues[folder] for folder in file.parents if folder in catalogues)
            keys, count = [call.args[0].value], count + 1
            if isinstance(call.func, ast.Attribute):
                shared = texts.get(keys[0], {}).get("fix")
                keys.append(f"fix.{shared}" if shared else f"{keys[0]}.fix")
            given = {keyword.arg for keyword in call.keywords}
            for key in keys:
                if key not in texts or not (None in given or fields(texts[key]["en"]) <= given):
                    wrong.append(f"{named(file)}:{call.lineno} {key}")
    assert count > 300
    assert wrong == []


def test_every_table_and_every_check_has_its_words():
    assert all(table_name(table).pt for table in (*PLAIN_TABLES, LIMIT_TABLE))
    checks = [name.partition("/")[2] for name in loader.script_names("result_checks")]
    assert sorted(publish.TEXTS.keys("check")) == checks
    for name in loader.script_names("checks"):
        (line,) = re.findall(r".* AS fault\b", loader.script(name))
        assert set() < set(re.findall(r"'(\w+)'", line)) <= set(warehouse.TEXTS.keys("check"))


def sentences(tree):
    """The strings with English in them, but for docstrings, assertions and defects' errors."""
    for node in ast.iter_child_nodes(tree):
        is_docstring = isinstance(node, ast.Expr) and isinstance(node.value, ast.Constant)
        is_defect = isinstance(node, ast.Raise) and "RuntimeError" in ast.unparse(node)
        if is_docstring or is_defect or isinstance(node, ast.Assert):
            continue
        if isinstance(node, ast.keyword) and node.arg in ("help", "description", "title"):
            continue  # The help is documentation, as are the forms and columns in `schemas/`.
        if isinstance(node, ast.Constant) and " " in str(node.value):
            yield from [node.value] if ENGLISH.search(str(node.value)) else []
        yield from sentences(node)


def test_no_sentence_is_written_in_the_code():
    # SQL, patterns, SIDRA's query language, and values of the tables' columns.
    not_prose = re.compile(
        r"^(?:CREATE|DELETE|FROM|INSERT|SELECT) |\(\?:|\\d"
        r"|^in n3 $|^[\d,]+ (?:to [\d,]+|or more)$|fall eased$"
    )
    found = [
        (named(file), sentence)
        for file in source_files("*.py")
        if file.relative_to(ROOT).parts[0] != "schemas"
        for sentence in sentences(ast.parse(file.read_text(encoding="utf-8")))
        if not not_prose.search(sentence)
    ]
    assert found == []
    assert list(sentences(ast.parse('print(f"Wrote the file {name}")'))) == ["Wrote the file "]
