"""The `povo` command."""

import io
import os
import sys
from typing import NoReturn

from cyclopts import App, CycloptsError, Parameter
from pydantic import ValidationError

from povo.flows.harness.failures import EXPECTED, explained
from povo.flows.server.launch import ServerError
from povo.schemas.problems import UsageError

COMMANDS = (
    "run", "check", "backtest", "study", "explain", "diff", "rates", "download", "serve", "sample",
)  # fmt: skip

FAULTS_ON_SCREEN = 200
# As a shell reports a program that SIGINT or SIGPIPE ended.
INTERRUPTED, PIPE_CLOSED = 130, 141

app = App(
    name="povo",
    help="Brazil's annual population estimates, in the open.",
    default_parameter=Parameter(negative_iterable=()),
    suppress_keyboard_interrupt=False,
)
for _name in COMMANDS:
    app.command(f"povo.flows.commands.{_name}:{_name}", name=_name)


def main() -> None:
    """Exit with 0 when done, 1 for bad data or a failed check, and 2 for bad usage."""
    if isinstance(sys.stdout, io.TextIOWrapper):
        # Names have accents, whatever the locale allows.
        sys.stdout.reconfigure(encoding="utf-8", errors="surrogateescape")
    try:
        try:
            _load_for_listing(sys.argv[1:])
            app(sys.argv[1:], exit_on_error=False, print_error=False)
        finally:
            sys.stdout.flush()
    except CycloptsError as error:
        cause = error.__cause__
        problem = _bad_options(cause) if isinstance(cause, ValidationError) else str(error)
        command = " ".join(["povo", *(error.command_chain or ())])
        _stop(2, f"{problem}\nSee `{command} --help`.")
    except ValidationError as error:
        _stop(2, _bad_options(error))
    except UsageError as error:
        _stop(2, str(error))
    except KeyboardInterrupt:
        _stop(INTERRUPTED, "Interrupted.")
    except BrokenPipeError:
        # The reader has left, as `head` does. Keep Python's last flush from complaining too.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        sys.exit(PIPE_CLOSED)
    except (*EXPECTED, ServerError) as error:
        _stop(1, explained(error, FAULTS_ON_SCREEN))
    except Exception as error:
        if str(error) == "Query interrupted":  # What DuckDB makes of Ctrl-C.
            _stop(INTERRUPTED, "Interrupted.")
        if os.environ.get("POVO_DEBUG"):
            raise
        _stop(
            1,
            f"Povo did not expect this: {type(error).__name__}: {error}\n"
            "Run it again with POVO_DEBUG=1 to see where, and please report it.",
        )


def _load_for_listing(arguments: list[str]) -> None:
    """A command is imported on first use, and the help can describe only those that are."""
    if arguments[:1] in ([], ["--help"], ["-h"]):
        for name in COMMANDS:
            app[name]


def _bad_options(error: ValidationError) -> str:
    lines = []
    for problem in error.errors():
        reason = problem["msg"].removeprefix("Value error, ")
        if problem["loc"]:
            option = "--" + str(problem["loc"][0]).replace("_", "-")
            given = "" if problem["type"] == "missing" else f" {problem['input']}"
            reason = f"{option}{given}: {reason[0].lower()}{reason[1:]}"
        lines.append(reason.rstrip(".") + ".")
    return "\n".join(lines)


def _stop(status: int, message: str) -> NoReturn:
    print(message, file=sys.stderr)
    sys.exit(status)
