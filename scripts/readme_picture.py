"""Draw docs/picture.png, the README's picture: a scheme analysed, run, and a plate solved."""

from pathlib import Path

import matplotlib.pyplot as plt
import numpy as np
import sympy as sp

from heatlib import Convection, Cutout, Dirichlet, Insulated, Problem, fvm
from heatlib.labs import show_warnings, use_style
from heatlib.symbolic import Scheme, i, n, u

use_style()
figure, (factor, run, plate) = plt.subplots(1, 3, figsize=(11, 3.1))

lam, phases, x = sp.Symbol("lambda"), np.linspace(0, np.pi, 99), np.linspace(0, 10, 21)
explicit = Scheme(sp.Eq(u[n + 1, i], u[n, i] + lam * (u[n, i - 1] - 2 * u[n, i] + u[n, i + 1])))
factor.axhspan(-1, 1, color="0.93", label="stable")
for ratio in 0.45, 0.55:
    xi = explicit.amplification_at(phases, {lam: ratio})[0].real
    factor.plot(phases / np.pi, xi, label=f"λ = {ratio}")
    with show_warnings():
        levels = explicit.march(100 - 20 * abs(x - 5), 22, {lam: ratio}, ends=(0, 0))
    run.plot(x, levels[-1], marker=".", label=f"λ = {ratio}")
factor.set(xlabel="phase / π", ylabel="amplification factor ξ", title="Analyse a scheme")
run.set(xlabel="x (cm)", ylabel="T (°C)", title="Watch the analysis come true")
factor.legend()
run.legend()

corner = Cutout(x=(0.2, 0.4), y=(0.15, 0.3), boundary=Convection(400, 20))
hot, cold, sealed = Dirichlet(100), Dirichlet(20), Insulated()
body = Problem((0.4, 0.3), conductivity=45, left=hot, right=cold, bottom=sealed, top=sealed)
fvm.steady(body.replace(cutouts=[corner]), 48).plot(plate, flux=True)
plate.set_title("Solve a real body")
figure.savefig(Path(__file__).parent.parent / "docs" / "picture.png", dpi=100)
