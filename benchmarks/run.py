"""Time heatlib beside its peers, check that the errors match, and print Markdown tables.

python benchmarks/run.py [W1 W2 ...]     all the workloads by default, then the growth table

Each measurement has a fresh process and empty compiler caches. Cold is imports, compilation and
the first solve. Warm is the median of further solves, which reuse nothing but compiled code.
"""

import json
import os
import statistics
import subprocess
import sys
import tempfile
from time import perf_counter
from timeit import timeit


def measure(name: str, contender: str, n: int | None) -> dict[str, float]:
    start = perf_counter()
    from contenders import CONTENDERS

    solve = CONTENDERS[contender](name, *([n] if n else []))
    line, field = solve()
    cold, warm, peak = perf_counter() - start, [], _peak_megabytes()
    while len(warm) < 3 or len(warm) < 30 and sum(warm) < 2:
        start = perf_counter()
        solve()
        warm.append(perf_counter() - start)
    from workloads import answer

    error = 0.0 if n else float(abs(field - answer(name, line)).max())
    return {"cold": cold, "warm": statistics.median(warm), "error": error, "peak": peak}


def _peak_megabytes() -> float:
    import resource

    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    return peak / (1e6 if sys.platform == "darwin" else 1e3)


def in_a_fresh_process(name: str, contender: str, n: int | None = None) -> dict[str, float]:
    with tempfile.TemporaryDirectory() as cache:
        environment = os.environ | {"NUMBA_CACHE_DIR": cache, "TMPDIR": cache}
        command = [sys.executable, __file__, "--measure", json.dumps([name, contender, n])]
        output = subprocess.check_output(command, env=environment, text=True)
    return json.loads(output.splitlines()[-1])


def _time(seconds: float) -> str:
    return f"{seconds * 1000:.3g} ms" if seconds < 0.9995 else f"{seconds:.3g} s"


def compare(names: list[str]) -> list[str]:
    """Print the comparison, and return the workloads whose errors do not match."""
    from contenders import PEERS
    from workloads import WORKLOADS

    print("| Workload | Solver | Warm | ÷ heatlib | Cold | ÷ heatlib | Error |")
    print("|---|---|--:|--:|--:|--:|--:|")
    mismatched = []
    for name in names:
        stepped = ["heatlib, every step"] * (WORKLOADS[name].theta is not None)
        results = {
            who: in_a_fresh_process(name, who) for who in ["heatlib", *stepped, *PEERS[name]]
        }
        ours, reference = results["heatlib"], results[PEERS[name][0]]["error"]
        for who, result in results.items():
            times = [f"{_time(result[k])} | {result[k] / ours[k]:.2f}" for k in ("warm", "cold")]
            title = f"{name} {WORKLOADS[name].title}" if who == "heatlib" else ""
            print(f"| {title} | {who} | {' | '.join(times)} | {result['error']:.2e} |", flush=True)
            # W6 is compared with elimination on the same grid: its error is only the solver's.
            least = 0 if name == "W6" else 0.98 * reference
            if who.startswith("heatlib") and not least <= result["error"] <= 1.02 * reference:
                mismatched.append(name)
    return mismatched


def race(names: list[str]) -> list[str]:
    """Print heatlib beside a loop by hand, and return the workloads whose answers differ."""
    from varying import VARYING

    print("\n| Workload | heatlib | Against | Its time | ÷ heatlib | Answers differ by |")
    print("|---|--:|---|--:|--:|--:|")
    mismatched = []
    for name in names:
        title, rival, *makers, tolerance = VARYING[name]
        solvers = [make() for make in makers]
        ours, theirs = (solve() for solve in solvers)
        gap = abs(ours - theirs).max() / abs(theirs).max()
        turns = [[timeit(solve, number=1) for solve in solvers] for _ in range(7)]
        own, other = map(statistics.median, zip(*turns))
        times = f"{_time(own)} | {rival} | {_time(other)} | {other / own:.2f}"
        print(f"| {name} {title} | {times} | {gap:.0e} |", flush=True)
        if not gap <= tolerance:
            mismatched.append(name)
    return mismatched


def growth() -> None:
    from workloads import WORKLOADS

    print("\n| Workload | Time | Peak memory | Time at 10× the unknowns | Peak memory at 10× |")
    print("|---|--:|--:|--:|--:|")
    for name in "W4", "W5", "W6", "W7":
        work = WORKLOADS[name]
        sizes = work.n, round(work.n * 10 ** (1 / work.dim))
        small, large = (in_a_fresh_process(name, "heatlib", n) for n in sizes)
        print(
            f"| {name} | {_time(small['warm'])} | {small['peak']:.0f} MB "
            f"| × {large['warm'] / small['warm']:.1f} | × {large['peak'] / small['peak']:.1f} |"
        )


def main(arguments: list[str]) -> None:
    if arguments[:1] == ["--measure"]:
        return print(json.dumps(measure(*json.loads(arguments[1]))))
    from varying import VARYING
    from workloads import WORKLOADS

    known = [*WORKLOADS, *VARYING]
    if unknown := set(arguments) - set(known):
        sys.exit(f"No workload {min(unknown)}. Choose among {', '.join(known)}.")
    chosen = arguments or known
    names = [name for name in chosen if name in WORKLOADS]
    mismatched = compare(names) if names else []
    if not arguments:
        growth()  # before this process grows, since a child's peak memory starts from its parent's
    names = [name for name in chosen if name in VARYING]
    mismatched += race(names) if names else []
    if mismatched:
        sys.exit(f"heatlib's error differs from its peer's on {', '.join(mismatched)}.")


if __name__ == "__main__":
    main(sys.argv[1:])
