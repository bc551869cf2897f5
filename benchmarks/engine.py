"""Benchmark of fitness evaluations per second on one core, for lo_viz, DEAP and moptipy in alternating rounds.

All three run a (μ+1) GA on LeadingOnes with uniform crossover and standard bit mutation, and the libraries use their
built-in operators. A step costs the libraries the same on every fitness level, so they run a fixed number of
evaluations. lo_viz runs to the optimum.
"""

from __future__ import annotations

import random
import statistics
import time
from collections.abc import Callable
from functools import partial

from deap import base, creator, tools
from moptipy.algorithms.so.ea import EA
from moptipy.api.execution import Execution
from moptipy.examples.bitstrings.leadingones import LeadingOnes
from moptipy.operators.bitstrings.op0_random import Op0Random
from moptipy.operators.bitstrings.op1_m_over_n_flip import Op1MoverNflip
from moptipy.operators.bitstrings.op2_uniform import Op2Uniform
from moptipy.spaces.bitstrings import BitStrings

from lo_viz import Config, Simulation, run_many

N, MU, P_C, ROUNDS = 1_000, 8, 0.6, 5

creator.create("Fitness", base.Fitness, weights=(1.0,))
creator.create("Individual", list, fitness=creator.Fitness)


def with_deap(seed: int, evaluations: int = 10_000) -> int:
    def evaluated(bits: list[int]) -> list[int]:
        individual = creator.Individual(bits)
        individual.fitness.values = (bits.index(0) if 0 in bits else N,)
        return individual

    random.seed(seed)
    population = [evaluated([random.getrandbits(1) for _ in range(N)]) for _ in range(MU)]
    for _ in range(evaluations - MU):
        first, second = random.sample(population, 2)
        bits = list(first)  # far cheaper than the toolbox's deep copy
        if random.random() < P_C:
            tools.cxUniform(bits, list(second), 0.5)
        tools.mutFlipBit(bits, 1 / N)
        population = tools.selBest([evaluated(bits), *population], MU)
    return evaluations


def with_moptipy(seed: int, evaluations: int = 30_000) -> int:
    # moptipy's EA applies crossover or mutation, never both, so it does less work per step than Algorithm 1.
    algorithm = EA(Op0Random(), Op1MoverNflip(N, 1, False), Op2Uniform(), MU, 1, P_C)
    execution = Execution().set_solution_space(BitStrings(N)).set_objective(LeadingOnes(N))
    with execution.set_algorithm(algorithm).set_rand_seed(seed).set_max_fes(evaluations).execute() as run:
        return run.get_consumed_fes()


def with_lo_viz(seed: int, **operators: str) -> int:
    runs = run_many(Config(n=N, mu=MU, p_c=P_C, seed=seed, **operators), runs=50, workers=1)
    return int(runs.evaluations.sum())


def with_custom_rule(seed: int) -> int:
    def more_diverse(offspring, rival, others, rng):
        return (others != offspring).sum() >= (others != rival).sum()

    return Simulation(Config(n=N, mu=MU, p_c=P_C, seed=seed, tie_breaker=more_diverse)).advance(10_000)


def rate(run: Callable[[int], int], seed: int) -> float:
    started = time.perf_counter()
    return run(seed) / (time.perf_counter() - started)


def main() -> None:
    operators = {"one_point": "crossover", "one_bit": "mutation", "heavy_tailed": "mutation"}
    contenders = {"lo_viz": with_lo_viz, "DEAP": with_deap, "moptipy": with_moptipy, "custom rule": with_custom_rule}
    contenders |= {name: partial(with_lo_viz, **{field: name}) for name, field in operators.items()}
    for run in contenders.values():
        run(0)  # warm up, which compiles the kernel
    rounds = [{name: rate(run, seed) for name, run in contenders.items()} for seed in range(1, ROUNDS + 1)]
    for name in contenders:
        print(f"{name:12} {statistics.median(r[name] for r in rounds):>14,.0f} evaluations/s")
    ratios = sorted(r["lo_viz"] / max(r["DEAP"], r["moptipy"]) for r in rounds)
    print(f"lo_viz / the faster library: {statistics.median(ratios):,.0f}× ({ratios[0]:,.0f} to {ratios[-1]:,.0f})")
    for name, other in [("custom rule", "DEAP"), *((name, "lo_viz") for name in operators)]:
        print(f"{name} / {other}: {statistics.median(r[name] / r[other] for r in rounds):.2f}×")


if __name__ == "__main__":
    main()
