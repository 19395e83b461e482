"""Section 3.16.3 of the course: the cost of elimination, and the sparsity of the plate."""

import numpy as np
import pytest

from heatlib import Dirichlet, Problem, fdm

PLATE = Problem(
    size=(1, 1), left=Dirichlet(75), right=Dirichlet(50), bottom=Dirichlet(0), top=Dirichlet(100)
)


@pytest.mark.parametrize(("divisions", "printed"), [((4, 4), 321), ((4, 7), 2262)])
def test_multiplications_of_gaussian_elimination(divisions, printed):
    system = fdm.assemble(PLATE, divisions)
    rows, n, operations = np.c_[system.A.toarray(), system.b], len(system.b), 0
    for k in range(n):
        for row in rows[k + 1 :]:
            products = row[k] / rows[k, k] * rows[k, k + 1 :]
            row[k + 1 :] -= products
            operations += 1 + products.size
    T = np.zeros(n)
    for k in reversed(range(n)):
        products = rows[k, k + 1 : n] * T[k + 1 :]
        T[k] = (rows[k, n] - products.sum()) / rows[k, k]
        operations += 1 + products.size
    np.testing.assert_allclose(T, system.solve())
    assert operations == printed


@pytest.mark.parametrize(
    ("nodes", "size", "non_zeros", "percent"),
    [((5, 7), 225, 59, 26.2), ((9, 13), 5929, 349, 5.9)],  # the course misprints 169 and 2.8
)
def test_non_zeros(nodes, size, non_zeros, percent):
    A = fdm.assemble(PLATE, (nodes[0] - 1, nodes[1] - 1)).A.toarray()
    assert (A.size, np.count_nonzero(A)) == (size, non_zeros)
    assert 100 * np.mean(A != 0) == pytest.approx(percent, abs=0.05)
