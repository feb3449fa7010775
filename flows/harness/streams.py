"""Standard output and error."""

import io
import sys


def print_in_utf8() -> None:
    """Names and Portuguese have accents and arrows, whatever the locale or a pipe allows."""
    for stream, errors in ((sys.stdout, "surrogateescape"), (sys.stderr, "backslashreplace")):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding="utf-8", errors=errors)
