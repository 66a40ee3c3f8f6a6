"""Fuzz the loader with atheris, outside CI: `python -m tests.fuzz.fuzz_load -max_total_time=300 -timeout=20`.

Only an AlakazamError may escape, a failure must change nothing, and what loads must print and save again.
Random bytes would never pass the checksum, so most inputs are read as edits to the JSON of a valid file.
"""

import copy
import json
import sys

FUNCTIONS = "Add Mul Pow exp log gamma Abs Max Derivative Subs Tuple Piecewise Case Lt"
TYPES = "Tensor Metric EpsilonTensor KroneckerDelta Trace Lie Dagger ScalarFunction GammaM Gamma5 PauliT Spinor Mat"
WORDS = f"{FUNCTIONS} {TYPES} Symbol Function argument I pi oo ? *".split()
ATOMS = [None, True, 0, 1, -1, 2, 7, 10**9, 0.5, "1/2", "-1/3", "", [], {}, ["Symbol", "z"], *WORDS]


def places(node):
    for key in node if isinstance(node, dict) else range(len(node)) if isinstance(node, list) else ():
        yield node, key
        yield from places(node[key])


def formula(source, depth):
    if depth == 0 or source.ConsumeIntInRange(0, 3) == 0:
        return source.PickValueInList([0, 1, -1, 2, 30, 10**9, "1/2", "-7/3", ["Symbol", "z"], ["I"], ["pi"]])
    count = source.ConsumeIntInRange(1, 3)
    return [source.PickValueInList(FUNCTIONS.split()), *[formula(source, depth - 1) for _ in range(count)]]


def edit(document, source):
    everywhere = list(places(document))
    node, key = source.PickValueInList(everywhere)
    kind = source.ConsumeIntInRange(0, 4)
    if kind == 0:
        del node[key]
    elif kind == 1:
        node[key] = copy.deepcopy(source.PickValueInList(ATOMS))
    elif kind == 2 and isinstance(node[key], str):
        cut = source.ConsumeIntInRange(0, len(node[key]))
        node[key] = node[key][:cut] + source.ConsumeUnicode(2) + node[key][cut + 1 :]
    else:
        alike = [other[k] for other, k in everywhere if kind == 3 or type(other[k]) is type(node[key])]
        node[key] = copy.deepcopy(source.PickValueInList(alike))


def main():
    import atheris

    with atheris.instrument_imports(include=["alakazam.storage"]):
        import alakazam as ak
    from tests.storage.samples import everything

    with ak.Workspace():
        values = everything()
        seeds = [ak.to_json(0), *[ak.to_json(value, header=False) for value in values.values()]]

    def try_one(data):
        source = atheris.FuzzedDataProvider(data)
        document = json.loads(source.PickValueInList(seeds)) | {"checksum": None}
        kind = source.ConsumeIntInRange(0, 7)
        if kind == 1:
            document["value"] = {"sum": [[formula(source, 4)]]}
        for _ in range(source.ConsumeIntInRange(1, 3) if kind > 1 else 0):
            edit(document, source)
        with ak.Workspace() as workspace:
            try:
                loaded = ak.from_json(json.dumps(document) if kind else data)
            except ak.AlakazamError:
                assert not workspace.snapshot()
                return
            try:
                repr(loaded)
                ak.to_json(loaded)
            except ak.AlakazamError:
                return
            except Exception:
                print(json.dumps(document, ensure_ascii=True))
                raise

    atheris.Setup(sys.argv, try_one)
    atheris.Fuzz()


if __name__ == "__main__":
    main()
