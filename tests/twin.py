"""A slow, readable statement of Algorithm 1 and of the model's words, sharing no code with the kernel."""

import itertools
import math

Z = 4.5  # standard errors allowed: about one false alarm in 150,000 comparisons


def assert_close(mean, expected, error, what=""):
    assert abs(mean - expected) <= Z * error, f"{what}: {mean} is not {expected} ± {Z} × {error}"


def leading_ones(bits):
    return len(list(itertools.takewhile(bool, bits)))


def hamming(x, y):
    return sum(a != b for a, b in zip(x, y, strict=True))


def diversity(rows):
    mu, best = len(rows), max(map(leading_ones, rows))
    tails = [row[best + 1 :] for row in rows]
    if mu == 1 or not tails[0]:
        return math.nan
    return sum(hamming(x, y) for x in tails for y in tails) / (mu * (mu - 1) * len(tails[0]))


def possible_outcomes(rows, offspring, tie_breaker):
    """The rows that selection may replace; None among them if it may drop the offspring."""
    fitness = [leading_ones(row) for row in rows]
    least_fit = {i for i, value in enumerate(fitness) if value == min(fitness)}
    if leading_ones(offspring) < min(fitness):
        return {None}
    if leading_ones(offspring) > min(fitness) or tie_breaker == "offspring":
        return least_fit
    if tie_breaker == "uniform":
        return least_fit | {None}
    gain = {
        z: sum(hamming(offspring, row) - hamming(rows[z], row) for i, row in enumerate(rows) if i != z)
        for z in least_fit
    }
    if tie_breaker == "greedy":
        least_fit = {z for z in least_fit if gain[z] == max(gain.values())}
    return {z if gain[z] >= 0 else None for z in least_fit}


def assert_legal(config, before, step, after):
    fitness = [leading_ones(row) for row in before]
    p_c = (min(fitness) < max(fitness)) if config.p_c == "adaptive" else config.p_c
    allowed = {1} if config.mu == 1 or p_c == 0 else {2} if p_c == 1 else {1, 2}
    assert len(step.parents) in allowed
    assert len(set(step.parents)) == len(step.parents)
    crossed, offspring = step.crossed.tolist(), step.offspring.tolist()
    assert all(any(before[row][i] == bit for row in step.parents) for i, bit in enumerate(crossed))
    assert step.replaced in possible_outcomes(before, offspring, config.tie_breaker)
    assert after == [offspring if i == step.replaced else row for i, row in enumerate(before)]
    gain = max(map(leading_ones, after)) - max(fitness)
    by_crossover = leading_ones(crossed) > max(fitness)
    assert step.extra_free_riders == (gain if by_crossover else 0)
    assert step.free_riders == (gain - 1 if gain and not by_crossover else 0)
    assert step.near_miss == (by_crossover and not gain)
