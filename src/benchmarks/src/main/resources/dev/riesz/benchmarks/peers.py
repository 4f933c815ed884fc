"""SciPy's side of the benchmarks: big-endian doubles on stdin, milliseconds on stdout."""

import re
import sys
import time

import numpy as np
from scipy import integrate, optimize, signal, sparse
from scipy.sparse.linalg import lsmr, splu


def median_time(work, repeats):
    times = []
    for _ in range(repeats):
        began = time.perf_counter()
        work()
        times.append(time.perf_counter() - began)
    return 1000 * np.median(times)


def dense(data, m, n, least):
    m, n = int(m), int(n)
    a, y = data[: m * n].reshape(m, n), data[m * n :]

    def jacobian(x):
        return (1 - np.tanh(a @ x) ** 2)[:, None] * a

    def solve():
        fit = optimize.least_squares(lambda x: np.tanh(a @ x) - y, np.zeros(n), jacobian, method="lm")
        assert abs(np.linalg.norm(fit.fun) / least - 1) < 1e-9

    return median_time(solve, 5)


def iterations(b, steps):
    a = sparse.diags([-1.0, 2.01, -0.9], [-1, 0, 1], (b.size, b.size), format="csr")
    return median_time(lambda: lsmr(a, b, atol=0, btol=0, conlim=0, maxiter=int(steps)), 3) / steps


def identify(data, rms):
    """Two poles and a delay from 24 starts: lfilter, with the gain and the offset projected out."""
    t, u, y = data.reshape(3, -1)
    step = t[1] - t[0]

    def residual(p):
        first, second = np.exp(p[:2])
        b, a, _ = signal.cont2discrete(([1], [first * second, first + second, 1]), step)
        g = np.interp(t - p[2], t, signal.lfilter(b.ravel(), a, u - u[0]), left=0)
        g -= g.mean()
        centred = y - y.mean()
        return g * (g @ centred) / max(g @ g, 1e-300) - centred

    def search():
        span = t[-1] - t[0]
        bounds = ([np.log(step / 100)] * 2 + [0], [np.log(10 * span)] * 2 + [span / 2])
        best = min(
            optimize.least_squares(residual, [np.log(slow), np.log(slow / ratio), delay], bounds=bounds).cost
            for slow in span * np.array([0.003, 0.01, 0.03, 0.1])
            for ratio in (2, 10)
            for delay in span * np.array([0.0001, 0.003, 0.02])
        )
        assert abs(np.sqrt(2 * best / t.size) / rms - 1) < 1e-4

    return median_time(search, 3)


def bratu(_, n, dimensions):
    """Newton's method with SuperLU, until a correction is below 1e-9."""
    n = int(n)
    line = sparse.diags([1.0, -2.0, 1.0], [-1, 0, 1], (n, n)) * (n + 1) ** 2
    laplacian, heat = (line.tocsc(), 1) if dimensions == 1 else (sparse.kronsum(line, line, "csc"), 6)

    def solve():
        u = np.zeros(laplacian.shape[0])
        for _ in range(20):
            source = heat * np.exp(u)
            correction = splu((laplacian + sparse.diags(source)).tocsc()).solve(laplacian @ u + source)
            u -= correction
            if np.abs(correction).max() < 1e-9:
                return
        raise ArithmeticError("Newton's method did not converge")

    return median_time(solve, 5 if dimensions == 1 else 1)


def predators(data, least):
    start, times, counts = data[:6], data[6:46], data[46:]

    def residual(p):
        def rate(_, x):
            return [x[0] * (p[0] - p[1] * x[1]), x[1] * (p[3] * x[0] - p[2])]

        path = integrate.solve_ivp(rate, (0, times[-1]), p[4:], "DOP853", times, rtol=1e-10, atol=1e-10)
        return path.y.T.ravel() - counts

    def solve():
        fit = optimize.least_squares(residual, start, x_scale=start)
        assert abs(np.linalg.norm(fit.fun) / least - 1) < 1e-7

    return median_time(solve, 5)


def boundary(data, e, a, b, *texts):
    """solve_bvp on equations "[e*]y'' = ..." and conditions "y'(a) = ...", as a system of first order."""
    equations, conditions = {}, []
    for text in texts:
        scaled, name, primes, place, right = re.fullmatch(r"(e\*)?(\w+)('*)(?:\((.*?)\))? = (.*)", text).groups()
        if place:
            conditions.append((name + primes, int(float(place) == b), float(right)))
        else:
            equations[name + primes] = f"({right}) / e" if scaled else right
    states = [top[:-k] for top in equations for k in range(top.count("'"), 0, -1)]
    rates = ", ".join(equations.get(state + "'", state + "'") for state in states)
    source = f"lambda x, {', '.join(states)}: np.vstack([{rates}])".replace("'", "_").replace("^", "**")
    rate = eval(source, {**vars(np), "np": np, "e": e})
    ends = [(states.index(state), end, value) for state, end, value in conditions]

    x = np.linspace(a, b, 101)
    start = np.zeros((len(states), x.size))
    given = {(state, end): value for state, end, value in conditions}
    for i, state in enumerate(states):
        if "'" not in state and (state, 0) in given and (state, 1) in given:
            start[i] = np.linspace(given[state, 0], given[state, 1], x.size)
            if state + "'" in states:
                start[i + 1] = (given[state, 1] - given[state, 0]) / (b - a)

    def solve():
        return integrate.solve_bvp(
            lambda x, u: rate(x, *u),
            lambda *at: np.array([at[end][i] - value for i, end, value in ends]),
            x,
            start,
            tol=1e-8,
            max_nodes=1_000_000,
        )

    points, values = data.reshape(2, -1)
    found = solve()
    error = np.abs(found.sol(points)[states.index("y")] - values).max()
    assert found.success and error < 1e-7 * max(1, np.abs(values).max()), (found.message, error)
    return median_time(solve, 5)


if __name__ == "__main__":
    task, *numbers = sys.argv[1].split()
    values = np.frombuffer(sys.stdin.buffer.read(), ">f8").astype(float)
    tasks = {
        "dense": dense,
        "lsmr": iterations,
        "identify": identify,
        "bratu": bratu,
        "predators": predators,
        "boundary": boundary,
    }
    print(tasks[task](values, *map(float, numbers), *sys.argv[2:]))
