"""Why Pydantic or the operating system refused something, in Povo's own texts."""

import errno
import socket

from pydantic_core import ErrorDetails

from povo.schemas import TEXTS
from povo.schemas.text.language import Text, verbatim


def validation_reason(details: ErrorDetails) -> Text:
    """What is wrong with a value, as a clause. Povo's own validators raise `ValueError(Text)`."""
    kind, context = details["type"], dict(details.get("ctx", {}))
    if kind == "value_error":
        return verbatim(context["error"].args[0])
    if kind == "literal_error":
        context["expected"] = context["expected"].replace(" or ", ", ")
    if kind in TEXTS.keys("invalid"):
        return TEXTS(f"invalid.{kind}", **context)
    return TEXTS("invalid.other", message=details["msg"])


def system_reason(error: BaseException) -> Text:
    """What the system said of a file or a connection, however deep a library has wrapped it."""
    cause: BaseException | None = error
    while cause is not None:
        if isinstance(cause, socket.gaierror):
            return TEXTS("system.unknown_host")
        # A subclass from elsewhere, such as `ssl`, numbers its errors in its own way.
        if isinstance(cause, OSError) and type(cause).__module__ == "builtins":
            name = errno.errorcode.get(cause.errno or 0)
            if name in TEXTS.keys("system"):
                return TEXTS(f"system.{name}")
        cause = cause.__cause__ or cause.__context__
    words = getattr(error, "strerror", None) or str(error) or type(error).__name__
    return verbatim(words.splitlines()[0])
