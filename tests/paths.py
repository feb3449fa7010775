"""Where the tests find the project's files."""

from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
EXAMPLES = ROOT / "examples"
# IBGE's real files sit beside the checkout, and are not part of it.
SHARED_DATA = ROOT.parent / "shared" / "data"
