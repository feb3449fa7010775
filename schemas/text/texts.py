"""The one way to write text for users.

A package that speaks has a `texts.toml`, and `TEXTS = Texts(__file__)` in its `__init__.py`.
Every text there is a pair of format strings. A fault also says what to do, in a pair of its own
or by the name of one in the file's `[fix]` table:

    too_many.en = "has {count:,} rows."
    too_many.pt = "tem {count:,} linhas."
    too_many.fix = "split"

A warning asks its reader for a decision, unless it says `lagoons.routine = true`.
"""

from pathlib import Path

from povo.schemas.problems import Fault
from povo.schemas.text.language import Language, Text, Wording, entry, translated


class Texts:
    """The `texts.toml` beside a module."""

    def __init__(self, module: str) -> None:
        self.file = Path(module).with_name("texts.toml")

    def __call__(self, key: str, /, **values: object) -> Text:
        """The text at a dotted key, with its fields filled in. A field may be another text."""
        return translated(self.file, key, **values)

    def fault(self, key: str, /, **values: object) -> Fault:
        """The text as a cause, with its fix. `Fault.at` says where it is."""
        shared = entry(self.file, key)["fix"]
        fix = f"fix.{shared}" if isinstance(shared, str) else f"{key}.fix"
        return Fault(self(key, **values), self(fix, **values))

    def section(self, key: str) -> dict[str, Text]:
        """Every text of a table that has no fields, such as a set of headings."""
        return {name: self(f"{key}.{name}") for name in entry(self.file, key)}

    def keys(self, key: str) -> list[str]:
        return list(entry(self.file, key))

    def wording(self, language: Language) -> Wording:
        return Wording(language, self.file)
