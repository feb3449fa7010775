"""Run the editions and the backtest, and rewrite the tables and the chart of docs/accuracy.md.

python -m benchmarks.accuracy DATA
"""

import re
import subprocess
import sys
from pathlib import Path
from tempfile import TemporaryDirectory

from benchmarks.backtest_page import score_table, write_chart
from povo.schemas.manifest import MANIFEST_FILE, Manifest

PAGE = Path(__file__).parents[1] / "docs" / "accuracy.md"
TARGET = "2022"
RUNS = (
    "--edition 2002",
    "--edition 2002 --method aibi-grouped",
    "--edition 2013",
    "--edition 2014 --adjustment uniform",
    *(f"--edition {year}" for year in range(2014, 2022)),
    "--edition 2024 --adjustment uniform",
    "--edition 2024",
    "--edition 2025",
)


def povo(*arguments: str | Path) -> None:
    command = [Path(sys.executable).with_name("povo"), *arguments]
    subprocess.run(command, check=True, stdout=subprocess.DEVNULL)


def release_table(data: Path, out: Path) -> str:
    lines = [
        "| `povo run` | Adjustment | Within one person | Within 0.1% | Mean error | Median |",
        "|---|---|--:|--:|--:|--:|",
    ]
    for options in RUNS:
        povo("run", "--data", data, "--out", out, *options.split())
        manifest = Manifest.model_validate_json((out / "latest" / MANIFEST_FILE).read_bytes())
        if found := manifest.comparison:
            adjustment = manifest.settings["adjustment"] + found.in_sample * " (**in-sample**)"
            lines.append(
                f"| `{options}` | {adjustment} | {found.within_one_person:.1%} "
                f"| {found.within_a_thousandth:.1%} | {found.mean_error:.3%} "
                f"| {found.median_error:.3%} |"
            )
    return "\n".join(lines)


def with_table(page: str, name: str, table: str) -> str:
    """`page` with `table` between the comments that open and close `name`."""
    between = rf"(?<=<!-- {name} -->\n).*?(?=<!-- /{name} -->)"
    return re.sub(between, lambda _: table + "\n", page, flags=re.DOTALL)


def main(data: Path) -> None:
    page = PAGE.read_text(encoding="utf-8")
    with TemporaryDirectory() as scratch:
        out = Path(scratch)
        page = with_table(page, "releases", release_table(data, out))
        povo("backtest", "--target", TARGET, "--data", data, "--out", out)
        page = with_table(page, "backtest", score_table(out / "backtest" / TARGET))
        write_chart(out / "backtest" / TARGET, PAGE.parent / "images" / "backtest.png")
    PAGE.write_text(page, encoding="utf-8")


if __name__ == "__main__":
    main(Path(sys.argv[1]))
