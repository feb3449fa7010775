"""`povo explain`: it reads a published run, with no Prefect server and no warehouse."""

from pathlib import Path

from povo.flows.commands.usage import LanguageOption


def explain(
    place: str,
    /,
    *,
    year: int | None = None,
    run: str = "latest",
    out: Path = Path("out"),
    language: LanguageOption = "en",
) -> None:
    """Show how a municipality's figure came about, in steps to redo on a calculator.

    Parameters
    ----------
    place
        A municipality's code or name, as in 3167905 or Tabuleiro/MG.
    year
        A year that the run publishes. Default: the edition's.
    run
        A run's id, an edition's year, or a run's folder.
    out
        The output folder that holds the run.
    """
    from povo.tasks.explain.explanation import explanation
    from povo.tasks.publish.stored_run import open_run

    print(*explanation(open_run(run, out), place, year, language), sep="\n")
