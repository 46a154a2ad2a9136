from types import SimpleNamespace

import numpy as np

from replicate.study import Convergence, Error


def euler(t_span, h):
    steps = np.arange(round(t_span[1] / h) + 1)
    return SimpleNamespace(t=steps * h, y=np.array([(1 - h) ** steps]))


def table1():
    return Convergence((0, 1), {"h": [0.1, 0.05, 0.025]}, {"error": Error(euler, lambda t: np.exp(-t))})


def table2():
    return {"n": [1, 2, 3], "y": euler((0, 0.3), 0.1).y[0, 1:]}
