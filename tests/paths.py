"""Where the tests find the project's files."""

from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
EXAMPLES = ROOT / "examples"
# IBGE's real files sit beside the checkout, and are not part of it.
SHARED_DATA = ROOT.parent / "shared" / "data"


def source_files(*patterns):
    folders = ("flows", "tasks", "demography", "sql", "schemas")
    return sorted(file for name in folders for p in patterns for file in (ROOT / name).rglob(p))


def module_name(file):
    """The name under which a source file is installed."""
    parts = file.relative_to(ROOT).with_suffix("").parts
    return ".".join(("povo", *parts)).removesuffix(".__init__")
