"""What the commands share: the option `--language`, and the words for a bad command line."""

from collections.abc import Iterable, Sequence
from difflib import get_close_matches
from itertools import pairwise
from typing import Annotated, get_args

import cyclopts
from cyclopts import CycloptsError, Parameter
from pydantic import TypeAdapter, ValidationError

from povo.flows import TEXTS
from povo.schemas.settings.run import LANGUAGE_VARIABLE, default_language
from povo.schemas.text.language import Language, Text, joined
from povo.schemas.text.reasons import validation_reason

# For a command that has no flow's settings. `povo` speaks the language before any command starts.
LanguageOption = Annotated[
    Language,
    Parameter(env_var=LANGUAGE_VARIABLE, help="The language to print in: en, or pt (português)."),
]


def requested_language(arguments: Sequence[str]) -> Language:
    """Found ahead of parsing, so that a command line which cannot be parsed is refused in it."""
    given = {*arguments, *map("=".join, pairwise(arguments))}
    for language in get_args(Language):
        if f"--language={language}" in given:
            return language
    return default_language()


def bad_usage(error: CycloptsError, commands: Sequence[str]) -> Text:
    command = " ".join(["povo", *(error.command_chain or ())])
    return joined([_problem(error, commands), TEXTS("usage.see_help", command=command)], "\n")


def bad_options(error: ValidationError) -> Text:
    return joined(
        (
            TEXTS(
                "usage.invalid",
                name="--" + str(problem["loc"][0]).replace("_", "-"),
                value=problem["input"],
                reason=validation_reason(problem),
            )
            for problem in error.errors()
        ),
        "\n",
    )


def _problem(error: CycloptsError, commands: Sequence[str]) -> Text:
    if isinstance(cause := error.__cause__, ValidationError):
        return bad_options(cause)
    name = error.argument.name if error.argument else ""
    match error:
        case cyclopts.UnknownCommandError(unused_tokens=[name, *_]):
            unknown = TEXTS("usage.unknown_command", name=name, commands=", ".join(commands))
            return _suggesting(unknown, name, commands)
        case cyclopts.UnknownOptionError(token=token, argument_collection=known):
            name = token.keyword or token.value
            options = (option for argument in known if argument.parse for option in argument.names)
            return _suggesting(TEXTS("usage.unknown_option", name=name), name, options)
        case cyclopts.UnusedCliTokensError(unused_tokens=[*tokens]):
            return TEXTS("usage.unused", tokens=" ".join(tokens))
        case cyclopts.MissingArgumentError():
            return TEXTS("usage.missing", name=name)
        case cyclopts.RepeatArgumentError(token=token):
            return TEXTS("usage.repeated", name=token.keyword)
        case cyclopts.CoercionError(token=cyclopts.Token(value=value), target_type=kind) if kind:
            try:
                TypeAdapter(kind).validate_python(value)
            except ValidationError as refusal:
                reason = validation_reason(refusal.errors()[0])
                return TEXTS("usage.invalid", name=name, value=value, reason=reason)
    return TEXTS("usage.other", message=error)


def _suggesting(problem: Text, name: str, known: Iterable[str]) -> Text:
    nearest = get_close_matches(name, list(known), n=1)
    return joined([problem, *(TEXTS("usage.suggestion", name=guess) for guess in nearest)])
