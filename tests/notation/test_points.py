"""Dots and brackets that mean something on paper which a field of one declaration cannot hold."""

import pytest

import alakazam as ak
from kernel_ext import run_statements
from tests.notation.reading import assert_reads, assert_refused, cases


@pytest.fixture(autouse=True)
def declarations(workspace):
    run_statements(r"""
        indices \mu \nu in spacetime(4)
        indices A B in fundamental(3, metric=None)
        indices \alpha \beta in weyl(2, metric=EpsilonTensor, grading=fermionic)
        indices I J in target(3, signature="euclidean")
        coordinate x, y in spacetime
        indices i j in space(3, levels=False)
        coordinate r in space
        coordinate t
        symbols m
        tensor u^A, v_A, \chi^\alpha, \lambda_1^\alpha, \lambda_2^\alpha, p^\mu
        tensor \phi(x), a_\mu(x), q(t), G(x, y), S(t, x), n^I(x), U(t, r)
    """)


@cases(
    [
        *[(text, "symmetric metric") for text in (r"u \cdot v", r"p \cdot u", r"\chi \cdot \chi")],
        (r"\slashed u", "vector"),
        *[(text, "does not depend on") for text in (r"\partial_t \phi", r"\partial_i a_\mu", r"\partial_i \phi")],
        *[(text, "two exponents") for text in ("m^2^3", r"\phi^2^2", "2^3^2", "(m + 1)^2^3")],
        (r"\lambda_1 \cdot \lambda_2", "symmetric metric"),
        *[(text, "at that argument") for text in (r"\phi(x + y)", r"a_\mu(x - y)", r"\phi(m x)", r"D(x - y)")],
        *[(text, "at that argument") for text in ("q(t + m)", "q(2t)", "q(1 - t)")],
        *[(text, "exchanged or repeated") for text in ("G(x, y) - G(y, x)", "G(x, x)", "K(x, y) K(y, x)")],
    ]
)
def test_refused(text, expected):
    assert_refused(text, expected)


@cases(
    [
        ("q (t + m)", "q t + m q"),
        ("m(t + 1)", "m t + m"),
        (r"\phi(x - y)^2", r"\phi (x^\mu - y^\mu)(x_\mu - y_\mu)"),
        (r"\phi(p \cdot x + 1)", r"\phi p^\mu x_\mu + \phi"),
        (r"\partial_\mu n \cdot \partial^\mu n", r"\partial_\mu n^I \partial^\mu n_I"),
        (r"(n \cdot \partial_\mu n)^2", r"n^I \partial_\mu n_I n^J \partial^\mu n_J"),
        (r"p \cdot \partial_\mu \partial_\nu a", r"p^{\mu_1} \partial_\mu \partial_\nu a_{\mu_1}"),
        (r"n \cdot \Box n", r"n^I \Box n_I"),
        (r"m \cdot \partial_\mu a^\mu", r"m \partial_\mu a^\mu"),
        (r"\partial\phi \cdot \partial\phi", r"\partial_\mu \phi \partial^\mu \phi"),
        (r"\partial\phi \cdot p", r"p^\mu \partial_\mu \phi"),
        *[
            (text, r"\nabla_i U \nabla_i U")
            for text in (r"(\nabla U)^2", r"\nabla U \cdot \nabla U", r"\vec\nabla U \cdot \vec\nabla U")
        ],
        (r"(\partial U)^2", r"\partial_i U \partial_i U"),
        (r"\partial_t (\phi)", "0"),
        (r"m \cdot u^A", "m u^A"),
        ("G(x, y) G(x, y)", "G^2"),
        ("S(t, x) + S(x, t)", "2 S"),
    ]
)
def test_read(text, expected):
    assert_reads(text, ak.parse_latex(expected))
