"""The workloads of the `cases_*.py` files, and the scale of sums and of the import."""

import compileall
import gc
import importlib
import resource
import subprocess
import sys
from importlib.util import find_spec
from pathlib import Path
from statistics import median
from time import perf_counter

from tests.benchmarks.trials import Trial
from tests.benchmarks.workloads import zero_sum


def case_modules():
    return [path.stem for path in sorted(Path(__file__).parent.glob("cases_*.py"))]


def load_cases(module):
    return importlib.import_module(f"tests.benchmarks.{module}")


def case(module, title):
    """A case builds its input and returns `(run, check)`; `check` raises if the result is wrong."""
    import alakazam

    def build(_):
        alakazam.clear_global()
        return load_cases(module).CASES[title][0]()

    def is_right(outcome):
        outcome[0](outcome[1])
        return True

    load_cases(module)
    return Trial(build, lambda built: (built[1], built[0]()), is_right)


def form_case(module, title):
    from tests.benchmarks.with_form import run_form

    program, check = load_cases(module).FORM_PROGRAMS[title]
    return Trial(lambda _: program, run_form, lambda output: check(output) is not False)


def long_sum(count):
    """A zero sum of `count` terms of ten factors, drawn in batches so that the raw lists do not count as ours."""
    import alakazam
    from tests.benchmarks.sums import declare_heads, multiply_out

    declared = declare_heads()
    total, build = alakazam.zero(), 0
    for seed in range(count // 2000):
        summands = zero_sum(seed, 10, pairs=1000)
        start = perf_counter()
        total += multiply_out(summands, *declared)
        build += perf_counter() - start
    gc.collect()
    start = perf_counter()
    result = alakazam.hard_simplify(total)
    run = perf_counter() - start
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * (1 if sys.platform == "darwin" else 1024)
    return {"build": build, "run": run, "wrong": int(result != 0), "peak": peak}


def importing():
    compileall.compile_dir(Path(find_spec("alakazam").origin).parent, quiet=1)  # as installing does
    program = (
        "import sys, time, sympy; start = time.perf_counter(); import alakazam; print(time.perf_counter() - start,"
        "*sys.modules.keys() & {'IPython', 'networkx', 'numpy', 'dask', 'distributed', 'tqdm'})"
    )
    outputs = [subprocess.check_output([sys.executable, "-c", program], text=True).split() for _ in range(7)]
    return {"run": median(float(output[0]) for output in outputs), "wrong": len(outputs[0]) - 1}
