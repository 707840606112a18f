"""Interleaved timing, peak memory, and the verdict on a target."""

import statistics
import subprocess
import sys
import time
from collections.abc import Callable

Contest = Callable[[], None]
CONTESTS: dict[str, Contest] = {}

# A process's peak memory starts from its parent's, so a small parent has to start it.
_MEASURE = """
import resource, subprocess, sys
subprocess.run(sys.argv[1:], check=True, capture_output=True)
peak = resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss
print(peak if sys.platform == "darwin" else 1024 * peak)
"""


def contest(function: Contest) -> Contest:
    CONTESTS[function.__name__] = function
    return function


def race(rounds: int, **runners: Callable[[], object]) -> list[float]:
    """Median seconds of each runner. They take turns, after a turn each to warm up."""
    times: dict[str, list[float]] = {name: [] for name in runners}
    for _ in range(rounds + 1):
        for name, run in runners.items():
            # OpenMP's idle threads spin for some milliseconds, which would slow the next runner.
            time.sleep(0.03)
            start = time.perf_counter()
            run()
            times[name].append(time.perf_counter() - start)
    medians = {name: statistics.median(seconds[1:]) for name, seconds in times.items()}
    print("  " + ", ".join(f"{name} {1000 * s:,.2f} ms" for name, s in medians.items()))
    return list(medians.values())


def python(*arguments: object) -> None:
    subprocess.run([sys.executable, *map(str, arguments)], check=True, capture_output=True)


def peak_mb(*arguments: object) -> float:
    """The peak memory of `python ARGUMENTS`."""
    command = [sys.executable, "-c", _MEASURE, sys.executable, *map(str, arguments)]
    return int(subprocess.run(command, check=True, capture_output=True).stdout) / 1e6


def report(what: str, value: float, unit: str = "x", *, least: float = 0, most: float = 0) -> None:
    line = f"  {what}: {value:,.2f}{unit}"
    if least or most:
        met = value >= least if least else value <= most
        target = f"at least {least:g}" if least else f"at most {most:g}"
        line += f" (target {target}{unit}: {'met' if met else 'MISSED'})"
    print(line, flush=True)
