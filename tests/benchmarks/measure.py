"""Time one workload in a process of its own, under a cap on memory and time."""

import contextlib
import importlib
import json
import os
import resource
import signal
import subprocess
import sys
from statistics import median
from time import perf_counter

MEMORY = 3 << 30
SECONDS = 60
#: No further repetition starts after this long.
PATIENCE = 8


def measure(module, function, *args, repeats=5, seconds=SECONDS, memory=MEMORY):
    """A dict of the figures, or one whose "failure" says why there are none."""
    command = [sys.executable, "-m", __name__, json.dumps([module, function, args, repeats, memory])]
    process = subprocess.Popen(
        command, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True, start_new_session=True
    )
    try:
        output, errors = process.communicate(timeout=seconds)
    except subprocess.TimeoutExpired:
        return {"failure": f"over {seconds} s"}
    finally:
        with contextlib.suppress(ProcessLookupError):  # with it go the programs that it started
            os.killpg(process.pid, signal.SIGKILL)
        process.wait()
    if process.returncode == 0:
        return json.loads(output.splitlines()[-1])
    if "MemoryError" in errors or "bad_alloc" in errors:
        return {"failure": f"over {memory >> 30} GB"}
    print(errors, file=sys.stderr)
    return {"failure": "crashed"}


def time_trial(trial, repeats):
    """Medians over fresh inputs."""
    builds, runs, wrong = [], [], 0
    deadline = perf_counter() + PATIENCE
    for repetition in range(1, repeats + 1):
        given = trial.prepare(repetition)
        start = perf_counter()
        built = trial.build(given)
        middle = perf_counter()
        result = trial.run(built)
        runs.append(perf_counter() - middle)
        builds.append(middle - start)
        wrong += not trial.is_right(result)
        if perf_counter() > deadline:
            break
    return {"build": median(builds), "run": median(runs), "repeats": len(runs), "wrong": wrong}


def _main(module, function, args, repeats, memory):
    if memory:
        resource.setrlimit(resource.RLIMIT_AS, (memory, memory))
    system = importlib.import_module(f"tests.benchmarks.{module}")
    if not hasattr(system, function):
        return {"failure": "n/a"}
    try:
        workload = getattr(system, function)(*args)
    except NotImplementedError:
        return {"failure": "n/a"}
    figures = workload if isinstance(workload, dict) else time_trial(workload, repeats)
    return figures | {"version": getattr(system, "VERSION", "")}


if __name__ == "__main__":
    print(json.dumps(_main(*json.loads(sys.argv[1]))))
