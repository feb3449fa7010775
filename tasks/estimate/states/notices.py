"""The state step's warnings, whose texts are in `notice_texts.toml`."""

from pathlib import Path

from povo.tasks.toolkit.notices import notices_from

notice = notices_from(Path(__file__).with_name("notice_texts.toml"))
