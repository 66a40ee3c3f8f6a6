"""The kernel on bare graphs, against brute force and against networkx."""

import random
from itertools import combinations, permutations, product

import networkx as nx
import pytest


def parity(values):
    return (-1) ** sum(a > b for a, b in combinations(values, 2))


def relabelled(graph, labels):
    colours, edges, groups = graph
    return (
        [colour for _, colour in sorted(zip(labels, colours, strict=True))],
        sorted((*(sorted if kind == 0 else tuple)([labels[a], labels[b]]), kind) for a, b, kind in edges),
        [[labels[vertex] for vertex in group] for group in groups],
    )


def form(engine, graph):
    """The canonical graph and its sign, or None if it vanishes."""
    colours, edges, groups = graph
    kernel = engine.kernel.Graph()
    for colour in colours:
        kernel.add_vertex(colour)
    for edge in edges:
        kernel.add_edge(*edge)
    for members in groups:
        group = -1
        for vertex in members:
            group = kernel.add_to_group(vertex, group)
    if not kernel.find_labels():
        return None
    assert sorted(kernel.labels()) == list(range(len(colours)))
    *canonical, groups = relabelled(graph, kernel.labels())
    return canonical, (-1) ** sum(parity(group) < 0 for group in groups)


def shuffled(rng, graph):
    labels = rng.sample(range(len(graph[0])), len(graph[0]))
    colours, edges, groups = relabelled(graph, labels)
    return colours, rng.sample(edges, len(edges)), groups


def from_networkx(graph, odd=False):
    graph = nx.convert_node_labels_to_integers(graph)
    return [0] * len(graph), [(a, b, 0) for a, b in graph.edges], [list(graph)] if odd else []


def test_small_graphs_against_brute_force(engine):
    rng = random.Random(1)
    vanishing = 0
    for _ in range(150):
        size = rng.randint(1, 6)
        colours = [rng.choice([0, 0, 0, 1]) for _ in range(size)]
        edges = [(rng.randrange(size), rng.randrange(size), rng.choice([0, 0, 1])) for _ in range(rng.randint(0, 7))]
        odd = [vertex for vertex in range(size) if colours[vertex] == 0]
        graph = (colours, edges, [odd])
        same = relabelled(graph, range(size))[:2]
        automorphisms = [p for p in permutations(range(size)) if relabelled(graph, p)[:2] == same]
        vanishes = any(parity([p[vertex] for vertex in odd]) < 0 for p in automorphisms)
        vanishing += vanishes
        assert (form(engine, graph) is None) == vanishes
        assert form(engine, shuffled(rng, graph)) == form(engine, graph)
    assert 20 < vanishing < 130


@pytest.mark.parametrize(("degree", "size"), [(3, 8), (3, 10), (4, 9), (2, 12)])
def test_regular_graphs_against_networkx(engine, degree, size):
    graphs = [nx.random_regular_graph(degree, size, seed=seed) for seed in range(14)]
    forms = [form(engine, from_networkx(graph)) for graph in graphs]
    verdicts = {(forms[a] == forms[b], nx.is_isomorphic(graphs[a], graphs[b])) for a, b in combinations(range(14), 2)}
    assert verdicts == {(True, True), (False, False)}


def test_odd_automorphisms_against_networkx(engine):
    verdicts = set()
    for seed in range(25):
        graph = nx.random_regular_graph(3, 12, seed=seed)
        automorphisms = nx.isomorphism.GraphMatcher(graph, graph).isomorphisms_iter()
        vanishes = any(parity([mapping[vertex] for vertex in sorted(graph)]) < 0 for mapping in automorphisms)
        verdicts.add((form(engine, from_networkx(graph, odd=True)) is None, vanishes))
    assert verdicts == {(True, True), (False, False)}


def cayley_graph(steps):
    points = product(range(4), repeat=2)
    return nx.Graph(((a, b), ((a + c) % 4, (b + d) % 4)) for a, b in points for c, d in steps)


SHRIKHANDE = cayley_graph([(0, 1), (1, 0), (1, 1)])
ROOK = cayley_graph([(0, 1), (0, 2), (1, 0), (2, 0)])


def test_strongly_regular_graphs_with_equal_parameters_are_told_apart(engine):
    assert form(engine, from_networkx(SHRIKHANDE)) != form(engine, from_networkx(ROOK))


@pytest.mark.parametrize(
    "graph",
    [
        SHRIKHANDE,
        ROOK,
        nx.complement(nx.disjoint_union(SHRIKHANDE, ROOK)),
        nx.petersen_graph(),
        nx.frucht_graph(),
        nx.hypercube_graph(4),
        nx.complete_bipartite_graph(6, 6),
        nx.complement(nx.disjoint_union_all([nx.cycle_graph(n) for n in (3, 3, 4, 6)])),
        nx.random_regular_graph(3, 150, seed=0),
    ],
)
def test_the_form_does_not_depend_on_the_numbering(engine, graph):
    rng = random.Random(2)
    graph = from_networkx(graph)
    assert all(form(engine, shuffled(rng, graph)) == form(engine, graph) for _ in range(2))
