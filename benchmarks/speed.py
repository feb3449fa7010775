"""Speed and memory, each beside its baseline in the same run.

python -m benchmarks.speed DATA
"""

import os
import platform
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
from povo.tasks.sample.write import write_sample

POVO = str(Path(sys.executable).with_name("povo"))
EMPTY_FLOW = [sys.executable, str(Path(__file__).with_name("empty_flow.py"))]
REPEATS = 5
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


def costs(environment: dict[str, str], *commands: Command, repeats: int = REPEATS) -> list[Cost]:
    """Each command's median. They take turns, so that all meet the same load."""
    rounds = [[cost(command, environment) for command in commands] for _ in range(repeats)]
    return [Cost(*map(median, zip(*runs, strict=True))) for runs in zip(*rounds, strict=True)]


def show(what: str, ours: float, baseline: float, unit: str, target: float) -> None:
    figures = f"{ours:,.2f} {unit} | {baseline:,.2f} {unit}".replace(".00 MB", " MB")
    print(f"| {what} | {figures} | {ours / baseline:.2f}× | {target:g}× |", flush=True)


def on_a_running_server(run: Command, scratch: Path, environment: dict[str, str]) -> None:
    filled = [*run, "--out", scratch / "filled"]
    cost(filled, environment)
    empty, new, again = costs(environment, EMPTY_FLOW, run, filled)
    show("2025 edition, new warehouse / empty flow", new.seconds, empty.seconds, "s", 3)
    show("2025 edition, filled warehouse / empty flow", again.seconds, empty.seconds, "s", 2)
    (long,) = costs(environment, [*run, "--years", "2022-2070"], repeats=3)
    show("Peak memory through 2070 / 1 GB", round(long.megabytes), 1000, "MB", 1)

    samples = [write_sample(scratch / f"x{times}", BRAZIL_SIZE * times) for times in (1, 10)]
    runs = ([POVO, "run", "--edition", "2025", "--data", folder] for folder in samples)
    one, ten = costs(environment, *runs, repeats=3)
    show("Ten Brazils / one, time", ten.seconds, one.seconds, "s", 10)
    show("Ten Brazils / one, memory", round(ten.megabytes), round(one.megabytes), "MB", 10)


def with_the_temporary_server(run: Command, environment: dict[str, str]) -> None:
    # The baseline keeps its database, as Prefect does by default; the first run builds it.
    environment = environment | {"PREFECT_SERVER_EPHEMERAL_STARTUP_TIMEOUT_SECONDS": "300"}
    cost(EMPTY_FLOW, environment)
    empty, ours = costs(environment, EMPTY_FLOW, run, repeats=3)
    show(
        "2025 edition, new warehouse / empty flow, temporary servers",
        ours.seconds,
        empty.seconds,
        "s",
        1.5,
    )


def main(data: Path) -> None:
    print(f"{os.cpu_count()} cores, {platform.machine()}, Python {platform.python_version()}\n")
    print("| What | Povo | Baseline | Ratio | Target |\n|---|--:|--:|--:|--:|")
    run = [POVO, "run", "--edition", "2025", "--data", str(data.resolve())]
    with TemporaryDirectory() as scratch:
        environment = {k: v for k, v in os.environ.items() if not k.startswith("PREFECT_")}
        environment |= NO_TELEMETRY | {"PREFECT_HOME": mkdtemp(dir=scratch)}
        server = lasting_server(Path(scratch, "server"))
        try:
            server.wait_until_ready()
            on_a_running_server(
                run, Path(scratch), environment | {"PREFECT_API_URL": server.api_url}
            )
        finally:
            server.stop()
        with_the_temporary_server(run, environment)
    engine, loop = engine_and_loop_seconds()
    show("Cohort engine / bare NumPy loop", engine * 1000, loop * 1000, "ms", 2)


if __name__ == "__main__":
    main(Path(sys.argv[1]))
