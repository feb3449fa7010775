"""Put the review's findings into words: the faults that stop a run, and its warnings."""

from pathlib import PurePosixPath
from typing import Any

import polars as pl

from povo.demography.geography import CODE, place_label, uf
from povo.schemas.problems import Fault
from povo.schemas.settings.sidecar import SIDECAR_SUFFIX
from povo.schemas.text.language import Text, joined
from povo.tasks.review import TEXTS
from povo.tasks.toolkit.validate import first_faults

# A warning gives so many findings in full, and counts the rest.
_SHOWN, _SHOWN_OF_ROUTINE = 5, 3
# A figure that is off by more than this factor may be in thousands.
_OTHER_UNITS = 200

Finding = dict[str, Any]


def faults(findings: pl.DataFrame, names: dict[int, str]) -> list[Fault]:
    by_file = findings.filter("stops").partition_by("file", maintain_order=True)
    return [
        fault
        for rows in by_file
        for fault in first_faults([_fault(row, names) for row in rows.iter_rows(named=True)])
    ]


def notices(findings: pl.DataFrame, names: dict[int, str]) -> list[Text]:
    """One for each file with findings to check, the gravest first; then those of routine."""
    to_check = findings.filter("to_check").partition_by("file", "table", maintain_order=True)
    found = [_to_check(rows, names) for rows in to_check]
    rest = findings.filter(to_check=False)
    is_accepted = pl.col("verdict") == "accepted"
    is_correction = pl.col("verdict").is_in(["correction", "superseded"])
    for key, rows in (
        ("accepted", rest.filter(is_accepted)),
        ("corrected", rest.filter(is_correction)),
    ):
        for of_file in rows.partition_by("file", maintain_order=True):
            said = _listed(of_file, names)
            found.append(TEXTS(f"notice.{key}", file=of_file["file"][0], findings=said))
    if (others := rest.filter(~is_accepted, ~is_correction)).height:
        gravest = _listed(others.head(_SHOWN_OF_ROUTINE), names)
        found.append(TEXTS("notice.listed", count=others.height, findings=gravest))
    return found


def described(finding: Finding, names: dict[int, str]) -> Text:
    """The place, its figure, what was expected, and why."""

    def label(code: int) -> str:
        return f"{place_label(code, names.get(code))} ({code})"

    ends = {end: label(code) for end in ("from_code", "to_code") if (code := finding[end])}
    place = finding.get("place") or (finding[CODE] and label(finding[CODE]))
    if place is None and finding["state_code"] is not None:
        place = uf(finding["state_code"])
    sex = {"sex": TEXTS(f"sex.{finding['sex']}")} if finding.get("sex") else {}
    return TEXTS(f"basis.{finding['basis']}", **(finding | ends | sex | {"place": place}))


def _fault(finding: Finding, names: dict[int, str]) -> Fault:
    cause = described(finding, names)
    if (finding["factor"] or 0) > _OTHER_UNITS:
        cause = joined([cause, TEXTS("notice.other_units")])
    where = {"file": finding["file"], "row": finding["row"]}
    return Fault(cause, _what_to_do([finding]), accepts=_codes([finding]), **where)


def _to_check(rows: pl.DataFrame, names: dict[int, str]) -> Text:
    shown = rows.head(_SHOWN).to_dicts()
    parts = [_listed(rows, names)]
    if shown[0]["verdict"] == "other_series":
        parts.append(TEXTS("notice.set_aside"))
    return joined([f"{shown[0]['file']}:", *parts, _what_to_do(shown)])


def _listed(rows: pl.DataFrame, names: dict[int, str]) -> Text:
    said = [described(finding, names) for finding in rows.head(_SHOWN).iter_rows(named=True)]
    if (more := rows.height - _SHOWN) > 0:
        said.append(TEXTS("notice.more", count=more))
    return joined(said)


def _what_to_do(findings: list[Finding]) -> Text:
    """For findings of one file."""
    sidecar = PurePosixPath(findings[0]["file"]).name + SIDECAR_SUFFIX
    if findings[0]["verdict"] in ("other_series", "superseded"):
        return TEXTS("fix.wins", sidecar=sidecar)
    key = "fix.accept" if findings[0]["is_users"] else "fix.accept_ibges"
    return TEXTS(key, codes=list(_codes(findings)), sidecar=sidecar)


def _codes(findings: list[Finding]) -> tuple[int, ...]:
    """What `accepted` would take: municipalities, or states. A whole table has neither."""
    codes = (finding[CODE] or finding["state_code"] for finding in findings)
    return tuple(dict.fromkeys(code for code in codes if code is not None))
