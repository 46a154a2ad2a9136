import pytest

from replicate.methods import Block


@pytest.fixture(scope="session")
def as_block():
    """Several steps of a multistep formula taken at once. That changes no verdict."""

    def convert(m, size):
        alpha, beta = (
            [[0] * i + list(p) + [0] * (size - 1 - i) for i in range(size)] for p in (m.alpha, m.beta)
        )
        return Block(range(m.steps + size), alpha, beta)

    return convert
