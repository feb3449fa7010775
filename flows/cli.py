"""The `povo` command."""

import os
import sys
from typing import NoReturn

from cyclopts import App, CycloptsError, Parameter
from pydantic import ValidationError

from povo.flows import TEXTS
from povo.flows.commands.usage import bad_options, bad_usage, requested_language
from povo.flows.harness.failures import EXPECTED, explained
from povo.flows.harness.streams import print_in_utf8
from povo.schemas.problems import UsageError
from povo.schemas.settings.run import LANGUAGE_VARIABLE
from povo.schemas.text.language import Text, joined, speaking

COMMANDS = (
    "run", "check", "export", "backtest", "study", "explain", "diff", "rates", "download", "serve",
    "publish", "sample",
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
    print_in_utf8()
    try:
        language = requested_language(sys.argv[1:])
    except UsageError as error:
        _stop(2, joined([error.text.en, error.text.pt], "\n"))
    # The runs that `povo serve` starts are processes of their own, and inherit it.
    os.environ[LANGUAGE_VARIABLE] = language
    # Pandera runs a query for each check, and Polars' default engine takes a millisecond to start.
    os.environ.setdefault("POLARS_ENGINE_AFFINITY", "in-memory")
    # The matrices are small, and the threads that wait for them take a core from the rest.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    with speaking(language):
        _run(sys.argv[1:])


def _run(arguments: list[str]) -> None:
    try:
        try:
            _load_for_listing(arguments)
            app(arguments, exit_on_error=False, print_error=False)
        finally:
            sys.stdout.flush()
    except CycloptsError as error:
        _stop(2, bad_usage(error, COMMANDS))
    except ValidationError as error:
        _stop(2, bad_options(error))
    except UsageError as error:
        _stop(2, error.text)
    except KeyboardInterrupt:
        _stop(INTERRUPTED, TEXTS("interrupted"))
    except BrokenPipeError:
        # The reader has left, as `head` does. Keep Python's last flush from complaining too.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        sys.exit(PIPE_CLOSED)
    except EXPECTED as error:
        _stop(1, explained(error, FAULTS_ON_SCREEN))
    except Exception as error:
        if str(error) == "Query interrupted":  # What DuckDB makes of Ctrl-C.
            _stop(INTERRUPTED, TEXTS("interrupted"))
        if os.environ.get("POVO_DEBUG"):
            raise
        _stop(1, TEXTS("unexpected", kind=type(error).__name__, error=error))


def _load_for_listing(arguments: list[str]) -> None:
    """A command is imported on first use, and the help can describe only those that are."""
    if arguments[:1] in ([], ["--help"], ["-h"]):
        for name in COMMANDS:
            app[name]


def _stop(status: int, message: Text) -> NoReturn:
    print(message, file=sys.stderr)
    sys.exit(status)
