"""`povo diff`: it reads two published runs, with no Prefect server and no warehouse."""

from pathlib import Path

from povo.flows.commands.usage import LanguageOption


def diff(
    before: str, after: str, /, *, out: Path = Path("out"), language: LanguageOption = "en"
) -> None:
    """Say what changed between two runs, in inputs, settings and figures.

    Parameters
    ----------
    before
        A run's folder, its id, an edition's year, or `latest`.
    after
        The run to set against it.
    out
        The output folder in which ids and `latest` are looked up.
    """
    from povo.tasks.diff.differences import differences
    from povo.tasks.publish.stored_run import open_run

    print(*differences(open_run(before, out), open_run(after, out), language), sep="\n")
