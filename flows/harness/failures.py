"""Failures that are no defect in Povo, in words for the terminal and the Prefect UI."""

import errno

from povo.flows import TEXTS
from povo.schemas.problems import DataError, PovoError
from povo.schemas.text.language import Text, joined, verbatim
from povo.schemas.text.reasons import system_reason

EXPECTED = (PovoError, OSError)

_ADVICE: dict[int | None, str] = {
    errno.ENOSPC: "advice.space",
    errno.EDQUOT: "advice.space",
    errno.EACCES: "advice.permissions",
    errno.EPERM: "advice.permissions",
    errno.EROFS: "advice.read_only",
    errno.ENOTDIR: "advice.not_a_folder",
    errno.EEXIST: "advice.in_the_way",
}


def explained(error: BaseException, most_faults: int) -> Text:
    """What went wrong and what to do, naming at most `most_faults` faults of the data."""
    if isinstance(error, DataError) and len(error.faults) > 1:
        return _faults(error, most_faults)
    if isinstance(error, PovoError):
        return error.text
    if isinstance(error, OSError) and error.strerror:
        place = f"{error.filename}: " if error.filename else ""
        advice = [" ", TEXTS(_ADVICE[error.errno])] if error.errno in _ADVICE else []
        return joined([place, system_reason(error), ".", *advice], "")
    return verbatim(error)


def _faults(error: DataError, most: int) -> Text:
    count = len(error.faults)
    lines = [TEXTS("faults", count=count), *(fault.text for fault in error.faults[:most])]
    if count > most:
        lines.append(TEXTS("more_faults", count=count - most))
    return joined(lines, "\n- ")
