"""Speed and memory, each beside its baseline in the same run.

python -m benchmarks.speed DATA MORE

MORE holds the files that, copied over DATA, make the full folder: ages, territory and regions.
The download is served from the folder that holds DATA, as in the tests.
"""

import os
import platform
import shutil
import subprocess
import sys
import time
from collections.abc import Sequence
from pathlib import Path
from statistics import median
from tempfile import TemporaryDirectory, mkdtemp
from typing import NamedTuple

from benchmarks.engine import engine_and_loop_seconds
from povo.flows.server.launch import NO_TELEMETRY, lasting_server
from povo.tasks.readers.files import data_files
from povo.tasks.sample.write import write_sample
from tests.ibge.real import real_ibge

POVO = str(Path(sys.executable).with_name("povo"))
EMPTY_FLOW = [sys.executable, str(Path(__file__).with_name("empty_flow.py"))]
REPEATS = 3
BRAZIL_SIZE = 5570

Command = Sequence[str | Path]


class Cost(NamedTuple):
    seconds: float
    # The peak resident memory of the process, or of its largest child.
    megabytes: float


def cost(command: Command, environment: dict[str, str]) -> Cost:
    """Run `command` in a new folder, so that a run with no --out has a new warehouse."""
    with TemporaryDirectory() as folder, Path(folder, "log").open("w+") as log:
        start = time.perf_counter()
        process = subprocess.Popen(command, cwd=folder, env=environment, stdout=log, stderr=log)
        _, status, usage = os.wait4(process.pid, 0)
        seconds = time.perf_counter() - start
        process.returncode = status
        if status:
            log.seek(0)
            sys.exit(f"{command} failed:\n{log.read()}")
    return Cost(seconds, usage.ru_maxrss / (1024**2 if sys.platform == "darwin" else 1024))


def costs(environment: dict[str, str], *commands: Command) -> list[Cost]:
    """Each command's median. They take turns, so that all meet the same load."""
    rounds = [[cost(command, environment) for command in commands] for _ in range(REPEATS)]
    return [Cost(*map(median, zip(*runs, strict=True))) for runs in zip(*rounds, strict=True)]


def show(what: str, ours: float, baseline: float, unit: str, target: float | None) -> None:
    figures = f"{ours:,.2f} {unit} | {baseline:,.2f} {unit}".replace(".00 MB", " MB")
    aim = f"{target:g}×" if target else "–"
    print(f"| {what} | {figures} | {ours / baseline:.2f}× | {aim} |", flush=True)


def run_on(data: Path) -> Command:
    return [POVO, "run", "--edition", "2025", "--data", data]


def against_an_empty_flow(
    data: Path, full: Path, scratch: Path, environment: dict[str, str]
) -> None:
    filled = [*run_on(data), "--out", scratch / "filled"]
    full_filled = [*run_on(full), "--out", scratch / "full"]
    for command in (filled, full_filled):
        cost(command, environment)
    runs = {
        "`DATA`, new warehouse": (run_on(data), 3.5),
        "`DATA`, filled warehouse": (filled, 2.3),
        "The full folder, new warehouse": (run_on(full), 5.5),
        "The full folder, filled warehouse": (full_filled, 3.2),
    }
    empty, *measured = costs(environment, EMPTY_FLOW, *(command for command, _ in runs.values()))
    for (what, (_, target)), run in zip(runs.items(), measured, strict=True):
        show(f"{what} / empty flow", run.seconds, empty.seconds, "s", target)


def after_a_download(shared: Path, scratch: Path, environment: dict[str, str]) -> None:
    """The folder that `povo download` makes of the tests' stand-in for the publishers."""
    folder = scratch / "downloaded"
    with real_ibge(shared) as publishers:
        cost([POVO, "download", "--data", folder], environment | publishers.environment)
    again = [*run_on(folder), "--out", scratch / "after"]
    cost(again, environment)
    first, later = costs(environment, run_on(folder), again)
    show("A downloaded folder, first run / a later one", first.seconds, later.seconds, "s", 2)


def from_a_notebook(full: Path, scratch: Path, environment: dict[str, str]) -> None:
    def call(**more: str) -> Command:
        settings = {"data": str(full), "edition": 2025, **more}
        return [sys.executable, "-c", f"import povo; povo.estimate(**{settings!r})"]

    with_cache = call(cache=str(scratch / "cache"))
    cost(with_cache, environment)
    cached, bare = costs(environment, with_cache, call())
    show("`povo.estimate`, filled cache / none", cached.seconds, bare.seconds, "s", 0.33)


def at_scale(data: Path, full: Path, scratch: Path, environment: dict[str, str]) -> None:
    (long,) = costs(environment, [*run_on(data), "--years", "2022-2070"])
    show("Peak memory through 2070 / 1 GB", round(long.megabytes), 1000, "MB", 1)
    with_ages = [*run_on(full), "--out", scratch / "full"]
    far = [*with_ages, "--years", "2022-2070"]
    aged, ageless, whole = costs(
        environment, far, [*far, "--ages", "none"], [*with_ages, "--years", "2000-2070"]
    )
    show("What ages add through 2070 / 12 s", aged.seconds - ageless.seconds, 12, "s", 1)
    show("Peak memory with those ages / 1.5 GB", round(aged.megabytes), 1500, "MB", 1)
    show("The same from 2000 / 1.6 GB", round(whole.megabytes), 1600, "MB", 1)

    samples = [write_sample(scratch / f"x{times}", BRAZIL_SIZE * times) for times in (1, 10)]
    one, ten = costs(environment, *map(run_on, samples))
    show("Ten Brazils / one, with ages, time", ten.seconds, one.seconds, "s", 10)
    show(
        "Ten Brazils / one, with ages, memory", round(ten.megabytes), round(one.megabytes), "MB", 10
    )


def with_the_temporary_server(run: Command, environment: dict[str, str]) -> None:
    # The baseline keeps its database, as Prefect does by default; the first run builds it.
    environment = environment | {"PREFECT_SERVER_EPHEMERAL_STARTUP_TIMEOUT_SECONDS": "300"}
    cost(EMPTY_FLOW, environment)
    empty, ours = costs(environment, EMPTY_FLOW, run)
    show(
        "`DATA`, new warehouse / empty flow, temporary servers",
        ours.seconds,
        empty.seconds,
        "s",
        1.5,
    )


def main(data: Path, more: Path) -> None:
    print(f"{os.cpu_count()} cores, {platform.machine()}, Python {platform.python_version()}\n")
    print("| What | Povo | Baseline | Ratio | Target |\n|---|--:|--:|--:|--:|")
    with TemporaryDirectory() as scratch:
        full = Path(scratch, "folder")
        files = {path.relative_to(part): path for part in (data, more) for path in data_files(part)}
        for name, path in files.items():
            (full / name).parent.mkdir(parents=True, exist_ok=True)
            shutil.copyfile(path, full / name)
        environment = {k: v for k, v in os.environ.items() if not k.startswith("PREFECT_")}
        environment |= NO_TELEMETRY | {"PREFECT_HOME": mkdtemp(dir=scratch)}
        server = lasting_server(Path(scratch, "server"))
        try:
            server.wait_until_ready()
            served = environment | {"PREFECT_API_URL": server.api_url}
            against_an_empty_flow(data, full, Path(scratch), served)
            after_a_download(data.parent, Path(scratch), served)
            from_a_notebook(full, Path(scratch), served)
            at_scale(data, full, Path(scratch), served)
        finally:
            server.stop()
        with_the_temporary_server(run_on(data), environment)
    engine, loop = engine_and_loop_seconds()
    show("Cohort engine / bare NumPy loop", engine * 1000, loop * 1000, "ms", 2)


if __name__ == "__main__":
    main(*(Path(folder).resolve() for folder in sys.argv[1:]))
