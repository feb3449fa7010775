"""Failures that are no defect in Povo, in words for the terminal and the Prefect UI."""

import errno

from povo.schemas.problems import DataError, UsageError

EXPECTED = (DataError, UsageError, OSError)

_ADVICE: dict[int | None, str] = {
    errno.ENOSPC: "Free some space and run again.",
    errno.EDQUOT: "Free some space and run again.",
    errno.EACCES: "Change its permissions, or choose another folder.",
    errno.EPERM: "Change its permissions, or choose another folder.",
    errno.EROFS: "Choose a folder that can be written.",
    errno.ENOTDIR: "Part of that path is a file, not a folder.",
    errno.EEXIST: "A file is in the way of a folder: move it, or choose another folder.",
}


def explained(error: BaseException, most_faults: int) -> str:
    """What went wrong and what to do, naming at most `most_faults` faults of the data."""
    if isinstance(error, DataError):
        return _faults(error, most_faults)
    if isinstance(error, OSError) and error.strerror:
        place = f"{error.filename}: " if error.filename else ""
        return f"{place}{error.strerror}. {_ADVICE.get(error.errno, '')}".strip()
    return str(error)


def _faults(error: DataError, most: int) -> str:
    count = len(error.faults)
    if count == 1:
        return str(error)
    lines = [f"{count} faults:", *(f"- {fault}" for fault in error.faults[:most])]
    if count > most:
        lines.append(f"- and {count - most} more.")
    return "\n".join(lines)
