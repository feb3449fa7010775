"""The FPM brackets that differ between two runs, and the reais that move."""

import polars as pl

from povo.demography.fpm.money import annual_reais
from povo.demography.geography import CODE
from povo.schemas.tables.fpm import FPM
from povo.schemas.text.language import Wording
from povo.tasks.diff.pairs import aligned, differs, labelled, paired
from povo.tasks.publish.official.fpm import fund_note, fund_of, leading
from povo.tasks.publish.stored_run import StoredRun

_GAIN = pl.col("reais_after") - pl.col("reais")
# A sum that is worked out from a bracket's worth, in whole reais, can be off by this many.
_ROUNDING = 20


def changed_money(before: StoredRun, after: StoredRun, say: Wording) -> list[str]:
    """Of one edition: on Povo's estimates, and then on IBGE's figures where a run has those."""
    lines = _moved(_pairs(before.read(FPM), after.read(FPM)), say)
    old, new = leading(before.read), leading(after.read)
    on_ibge = _moved(_pairs(old, new), say)
    if (old["is_official"].any() or new["is_official"].any()) and (lines or on_ibge):
        lines = [say("money.estimates"), *lines] if lines else []
        lines += [_basis(old, new, say), *(on_ibge or [say("money.still")])]
    return lines + _funds(before, after, lines, say)


def yearly_money(before: StoredRun, after: StoredRun, say: Wording) -> list[str]:
    """Of two editions, each in its own year, and on IBGE's figures where it has those."""
    old, new = leading(before.read), leading(after.read)
    if old.is_empty() or new.is_empty():
        return []
    pairs = _pairs(old.with_columns(year=pl.lit(new["year"][0], pl.Int64)), new)
    released = pairs.filter(pl.col("previous_source_after") == "release")
    if released.is_empty() or new["year"][0] != old["year"][0] + 1:
        lines = _moved(pairs, say)
    else:
        # The money followed IBGE's release, which the earlier run need not have matched.
        was = pl.col("previous_coefficient_after")
        official = released.filter(pl.col("coefficient_after") != was).with_columns(
            population="previous_population_after",
            coefficient=was,
            reais=pl.when(pl.col("coefficient") == was).then("reais"),
        )
        others = pairs.filter(differs("coefficient")).join(official, CODE, "anti")
        lines = _brackets(official, "official_brackets", say)
        lines += _brackets(others, "other_brackets", say) + _totals(pairs, say)
    return [_basis(old, new, say), *lines, *_funds(before, after, lines, say)] if lines else []


def _pairs(before: pl.DataFrame, after: pl.DataFrame) -> pl.DataFrame:
    old, new = (rows.with_columns(reais=annual_reais()) for rows in (before, after))
    return paired(old, new, FPM)


def _basis(before: pl.DataFrame, after: pl.DataFrame, say: Wording) -> str:
    """Whose figures each run's money is counted on."""
    old, new = (
        say("money.ibge" if rows["is_official"].any() else "money.povo") for rows in (before, after)
    )
    return say("money.basis", old=old, new=new)


def _moved(pairs: pl.DataFrame, say: Wording) -> list[str]:
    return _brackets(pairs.filter(differs("coefficient")), "brackets", say) + _totals(pairs, say)


def _brackets(rows: pl.DataFrame, heading: str, say: Wording) -> list[str]:
    """Every one of `rows`, those that fall first."""
    rows = labelled(rows).sort(pl.col("coefficient_after") > pl.col("coefficient"), CODE)
    cells = [
        (
            row["label"],
            f"{say.number(row['population'])} →",
            say.number(row["population_after"]),
            f"{say.number(row['coefficient'], 1)} → {say.number(row['coefficient_after'], 1)}",
            "" if row["gain"] is None else say("money.gain", reais=row["gain"]),
        )
        for row in rows.with_columns(gain=_GAIN).iter_rows(named=True)
    ]
    return [say(f"figures.{heading}", count=len(cells)), *aligned(cells)] if cells else []


def _totals(pairs: pl.DataFrame, say: Wording) -> list[str]:
    """A state's fund is fixed, so what one place gains, its others lose a little of."""
    gains = pairs.select(_GAIN).to_series()
    gained, lost = gains.filter(gains > _ROUNDING), -gains.filter(gains < -_ROUNDING)
    if gained.is_empty() and lost.is_empty():
        return []
    sums = {"gained": gained.sum(), "lost": lost.sum()}
    return [say("money.totals", gaining=gained.len(), losing=lost.len(), **sums)]


def _funds(before: StoredRun, after: StoredRun, lines: list[str], say: Wording) -> list[str]:
    """Which fund the reais are out of, if both runs have reais and it is the same."""
    fund = fund_of(after.manifest)
    has_reais = all(run.read(FPM)["bracket_value_reais"].count() for run in (before, after))
    if not (lines and has_reais) or fund_of(before.manifest) != fund:
        return []
    return [fund_note(fund).in_language(say.language)]
