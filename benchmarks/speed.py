"""Speed and memory, each beside its baseline in the same run.

python -m benchmarks.speed DATA MORE

MORE holds the files that, copied over DATA, make the full folder: ages, territory and regions.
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


def on_a_running_server(data: Path, full: Path, scratch: Path, environment: dict[str, str]) -> None:
    run = run_on(data)
    filled, with_ages = (
        [*run, "--out", scratch / "filled"],
        [*run_on(full), "--out", scratch / "full"],
    )
    call = [sys.executable, "-c", f"import povo; povo.estimate(data={str(data)!r}, edition=2025)"]
    for command in (filled, with_ages):
        cost(command, environment)
    empty, new, again, whole, called = costs(environment, EMPTY_FLOW, run, filled, with_ages, call)
    show("2025 edition, new warehouse / empty flow", new.seconds, empty.seconds, "s", 3)
    show("2025 edition, filled warehouse / empty flow", again.seconds, empty.seconds, "s", 2)
    show("Full folder with ages, filled / empty flow", whole.seconds, empty.seconds, "s", 3.5)
    show("`povo.estimate` / `povo run`, new warehouse", called.seconds, new.seconds, "s", None)
    (long,) = costs(environment, [*run, "--years", "2022-2070"])
    show("Peak memory through 2070 / 1 GB", round(long.megabytes), 1000, "MB", 1)
    far = [*with_ages, "--years", "2022-2070"]
    aged, ageless = costs(environment, far, [*far, "--ages", "none"])
    show("What ages add through 2070 / 12 s", aged.seconds - ageless.seconds, 12, "s", 1)
    show("Peak memory with those ages / 1.5 GB", round(aged.megabytes), 1500, "MB", 1)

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
        "2025 edition, new warehouse / empty flow, temporary servers",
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
            on_a_running_server(
                data, full, Path(scratch), environment | {"PREFECT_API_URL": server.api_url}
            )
        finally:
            server.stop()
        with_the_temporary_server(run_on(data), environment)
    engine, loop = engine_and_loop_seconds()
    show("Cohort engine / bare NumPy loop", engine * 1000, loop * 1000, "ms", 2)


if __name__ == "__main__":
    main(*(Path(folder).resolve() for folder in sys.argv[1:]))
