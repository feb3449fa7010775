"""Links from a run in the Prefect UI to the files that it published."""

import os
from pathlib import Path
from urllib.parse import quote

from povo.schemas.settings.serve import OUT_VARIABLE, RESULTS_VARIABLE
from povo.tasks.toolkit import TEXTS
from povo.tasks.toolkit.artifacts import escaped, show_markdown

# What is served, in the order in which it is listed: what people open comes first.
ENDINGS = (".html", ".xlsx", ".docx", ".csv", ".parquet", ".json", ".txt")


def result_files(folder: Path) -> list[Path]:
    files = (path for path in folder.rglob("*") if path.suffix in ENDINGS and path.is_file())
    return sorted(files, key=lambda path: (ENDINGS.index(path.suffix), path))


def show_links(*folders: Path, anchor: object = None) -> None:
    """Attach a link to each file of `folders`, if the output folder has an address."""
    base, out = os.environ.get(RESULTS_VARIABLE), os.environ.get(OUT_VARIABLE)
    if not base or not out:
        return
    root, base, lines = Path(out).resolve(), base.rstrip("/"), []
    for folder in (folder.resolve() for folder in folders):
        if folder.is_relative_to(root):
            lines += ["", f"**{escaped(folder.name)}**", ""]
            for path in result_files(folder):
                address = f"{base}/{quote(path.relative_to(root).as_posix())}"
                address += f"#{anchor}" if anchor and path.suffix == ".html" else ""
                lines.append(f"- [{escaped(path.relative_to(folder).as_posix())}]({address})")
    everything = f"[{TEXTS('artifact.all_results')}]({base}/)"
    show_markdown("files", TEXTS("artifact.files"), "\n".join([everything, *lines]))
