"""`publications.json`: every time that a run was published or withdrawn, the oldest first."""

from datetime import datetime
from pathlib import Path
from typing import Literal

from pydantic import BaseModel, TypeAdapter, ValidationError

from povo.schemas.problems import DataError
from povo.tasks.publish.editions import TEXTS
from povo.tasks.toolkit.folders import write_whole

RECORD_FILE = "publications.json"


class Act(BaseModel):
    action: Literal["publish", "withdraw"]
    edition: int
    run_id: str
    at: datetime
    note: str | None = None


_ACTS = TypeAdapter(list[Act])


def acts(out: Path) -> list[Act]:
    try:
        return _ACTS.validate_json((out / RECORD_FILE).read_bytes())
    except FileNotFoundError:
        return []
    except ValidationError as error:
        raise DataError(TEXTS.fault("damaged").at(out / RECORD_FILE)) from error


def published(out: Path) -> dict[int, Act]:
    """The act that stands, for each edition that has a published run."""
    last = {act.edition: act for act in acts(out)}
    return {edition: act for edition, act in last.items() if act.action == "publish"}


def record(out: Path, act: Act) -> None:
    """The caller holds `out`."""
    write_whole(out / RECORD_FILE, _ACTS.dump_json([*acts(out), act], indent=2))
