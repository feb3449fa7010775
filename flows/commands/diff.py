"""`povo diff`: it reads two published runs, with no Prefect server and no warehouse."""

from pathlib import Path

from povo.schemas.settings import Language


def diff(before: str, after: str, /, *, out: Path = Path("out"), language: Language = "en") -> None:
    """Say what changed between two runs, in inputs, settings and figures.

    Parameters
    ----------
    before
        A run's folder, its id, or `latest`.
    after
        The run to set against it.
    out
        The output folder in which ids and `latest` are looked up.
    language
        The language to print in.
    """
    from povo.tasks.diff.differences import differences
    from povo.tasks.publish.stored_run import open_run

    print(*differences(open_run(before, out), open_run(after, out), language), sep="\n")
