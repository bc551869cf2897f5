"""Algorithm 1 on bit-packed strings: the one kernel behind stepping, playing and batches.

Column c of a string is bit c % 64 of word c // 64. A string has n // 64 + 1 words, so a zero
always follows its last bit. Every random number is a function of (seed, t, slot); links depend on
that function, which docs/architecture.md specifies. All jitted code is here, because numba's cache
does not notice edits to other files.
"""

from __future__ import annotations

from typing import Any

import numpy as np
from numpy import int64, uint64
from numpy.typing import NDArray

from .jit import exported, folded_product, inlined, popcount, trailing_zeros

Words = NDArray[np.uint64]
Ints = NDArray[np.int64]
Word = Any  # a 64-bit machine integer, signed or not

# Tie-breakers, in the order of config.TIE_BREAKERS.
OFFSPRING, UNIFORM, DIVERSITY, GREEDY = range(4)
# Entries of `rules`. The two crossover probabilities are in units of 2^-32.
N, KEY, TIES, CROSS_CONSOLIDATED, CROSS_TAKEOVER, GUIDE_SHIFT, SAMPLES_PER_LEVEL = range(7)
# Entries of `tally`. REPLACED (a row or -1) and FLAGS describe the latest step.
T, ESSENTIAL, FREE, EXTRA, STRANGE, NEAR_MISSES, BY_HAND, MISS_LEVEL, REPLACED, FLAGS = range(10)
TALLY_SIZE = 10
# Flags of a step or a log row. DONOR marks a step that brings a donor where none was on offer.
IMPROVEMENT, EXTRA_FREE_RIDER, CONSOLIDATION, NEAR_MISS, DONOR, SAMPLE, HAND = (1 << i for i in range(7))
# Columns of the log: the state after a step and, for an improvement, the state it left.
AT, KIND, BEST, WORST, DISTANCE, DONORS, OLD_BEST, OLD_WORST, OLD_DISTANCE, OLD_VARIED = range(10)
LOG_WIDTH = 10
# Rows of `scratch`: the offspring, the string it replaced, then binary digits of column counts.
CHILD, EVICTED, COUNTS, COUNT_DIGITS = 0, 1, 2, 11

_GAMMA = uint64(0x9E3779B97F4A7C15)
_ONES = uint64(0xFFFFFFFFFFFFFFFF)
_LOW_HALF = uint64(0xFFFFFFFF)
_SLOT_PARENTS, _SLOT_CHOICES, _SLOT_TIE = 1, 2, 3
_SLOT_FLIPS, _SLOT_MASKS, _SLOT_START = 1 << 32, 2 << 32, 3 << 32


@inlined
def _mix(x: Word) -> Word:
    """The SplitMix64 finaliser."""
    x = (x ^ (x >> uint64(30))) * uint64(0xBF58476D1CE4E5B9)
    x = (x ^ (x >> uint64(27))) * uint64(0x94D049BB133111EB)
    return x ^ (x >> uint64(31))


@inlined
def _luck(seed: Word, t: Word) -> Word:
    return _mix(_mix(uint64(seed) + _GAMMA) ^ (uint64(t) * _GAMMA))


@inlined
def _draw(luck: Word, slot: Word) -> Word:
    """Output number `slot` of the wyrand generator started at `luck`."""
    state = luck + uint64(slot) * uint64(0xA0761D6478BD642F)
    return folded_product(state, state ^ uint64(0xE7037ED1A0B428DB))


@inlined
def _below(half_word: Word, bound: Word) -> Word:
    return int64((half_word * uint64(bound)) >> uint64(32))


@inlined
def _gap(draw: Word, survival: Words, guide: NDArray[np.uint32], shift: Word) -> Word:
    """How many bits mutation spares before its next flip; n stands for n or more."""
    gap = uint64(guide[draw >> shift])
    while draw < survival[gap + uint64(1)]:
        gap += uint64(1)
    return gap


@inlined
def _parents(luck: Word, mu: int, cross_below: Word) -> tuple[Word, Word]:
    """Two different rows to cross, or one row twice to copy it."""
    draw = _draw(luck, _SLOT_PARENTS)
    first = _below(draw >> uint64(32), mu)
    second = _below(draw & _LOW_HALF, mu - 1)
    second += second >= first
    crosses = _draw(luck, _SLOT_CHOICES) >> uint64(32) < uint64(cross_below)
    return uint64(first), uint64(first + crosses * (second - first))


@inlined
def _wins_toss(luck: Word) -> Word:
    return _draw(luck, _SLOT_TIE) >> uint64(63) == uint64(1)


@inlined
def _cross(words: Words, a: Word, b: Word, luck: Word, start: Word, out: Words) -> None:
    for w in range(start, uint64(words.shape[1])):
        out[w] = words[a, w] ^ ((words[a, w] ^ words[b, w]) & _draw(luck, uint64(_SLOT_MASKS) + w))


@inlined
def _mutate(out: Words, luck: Word, n: Word, survival: Words, guide: NDArray[np.uint32], shift: Word) -> None:
    column = _gap(luck, survival, guide, shift)
    slot = _SLOT_FLIPS
    while column < uint64(n):
        out[column >> uint64(6)] ^= uint64(1) << (column & uint64(63))
        column += uint64(1) + _gap(_draw(luck, slot), survival, guide, shift)
        slot += 1


@inlined
def _leading_ones(string: Words, start: Word) -> Word:
    w = uint64(start)
    while string[w] == _ONES:
        w += uint64(1)
    return 64 * int64(w) + trailing_zeros(~string[w])


@inlined
def _ones_in_column(words: Words, column: Word) -> Word:
    count: Word = 0
    for row in range(words.shape[0]):
        count += int64((words[row, column >> 6] >> uint64(column & 63)) & uint64(1))
    return count


@inlined
def _extremes(fitness: Ints) -> tuple[Word, Word, Word]:
    """The best fitness, the worst, and how many have the worst."""
    best = worst = fitness[0]
    for value in fitness:
        best, worst = max(best, value), min(worst, value)
    count = 0
    for value in fitness:
        count += value == worst
    return best, worst, count


@exported
def count_columns(words: Words, column: int, scratch: Words) -> tuple[int, int]:
    """From `column` on: the distance summed over ordered pairs, and the columns that vary.

    Leaves binary digit j of each column's count of ones in scratch[COUNTS + j].
    """
    mu, width = words.shape
    digits = 1
    while mu >> digits:
        digits += 1
    ones = squares = varied = 0
    for w in range(column >> 6, width):
        keep = _ONES << uint64(max(column - 64 * w, 0))
        differs = uint64(0)
        for j in range(digits):
            scratch[COUNTS + j, w] = 0
        for row in range(mu):
            differs |= words[row, w] ^ words[0, w]
            carry = words[row, w] & keep
            for j in range(digits):
                digit = scratch[COUNTS + j, w]
                scratch[COUNTS + j, w] = digit ^ carry
                carry &= digit
        varied += popcount(differs & keep)
        for j in range(digits):
            ones += popcount(scratch[COUNTS + j, w]) << j
            for i in range(digits):
                squares += popcount(scratch[COUNTS + j, w] & scratch[COUNTS + i, w]) << (i + j)
    return 2 * (mu * ones - squares), varied


@inlined
def _hamming(x: Words, y: Words, start: Word) -> Word:
    distance = 0
    for w in range(start, uint64(x.size)):
        distance += popcount(x[w] ^ y[w])
    return distance


@inlined
def _sum_distances(words: Words, start: Word, scratch: Words, sums: Ints) -> None:
    """sums[row] = the row's summed distance to all rows, from the column counts."""
    mu, width = words.shape
    count_columns(words, int(64 * int64(start)), scratch)
    for row in range(mu):
        total = 0
        for w in range(int64(start), width):
            total += mu * popcount(words[row, w])
            j = 0
            while mu >> j:
                digit = scratch[COUNTS + j, w]
                total += (popcount(digit) - 2 * popcount(digit & words[row, w])) << j
                j += 1
        sums[row] = total


@inlined
def _nth_least_fit(fitness: Ints, worst: Word, rank: Word) -> Word:
    row = -1
    while rank >= 0:
        row += 1
        rank -= fitness[row] == worst
    return row


@inlined
def _most_redundant(fitness: Ints, worst: Word, sums: Ints, near: Ints, half_word: Word) -> Word:
    """The least fit row whose replacement gains most distance; among equals, a random one."""
    least, equals = 1 << 62, 0
    for row in range(fitness.size):
        if fitness[row] == worst:
            loss = sums[row] + near[row]
            if loss < least:
                least, equals = loss, 0
            equals += loss == least
    rank, row = _below(half_word, equals), -1
    while rank >= 0:
        row += 1
        rank -= fitness[row] == worst and sums[row] + near[row] == least
    return row


@inlined
def _next_sample(t: Word, best: Word, survival: Words, per_level: Word) -> Word:
    """The next multiple of a stride that samples a typical stay on this level `per_level` times."""
    if per_level == 0:
        return 1 << 62
    stride = 1 + int64(_ONES // ((survival[best] - survival[best + 1]) | uint64(1))) // per_level
    return (t // stride + 1) * stride


@inlined
def _drift(
    words: Words, rules: Ints, survival: Words, guide: NDArray[np.uint32], level: Word, t: Word, stop: Word
) -> Word:
    """The hot loop: steps of a consolidated population whose ties do not look at distances.

    Offspring are bred in the row they replace. Returns the time reached, which is `stop` or one
    short of the step that leaves the level.
    """
    mu, first, shift = words.shape[0], uint64(level >> 6), uint64(rules[GUIDE_SHIFT])
    n, seed, cross_below, coin = rules[N], rules[KEY], rules[CROSS_CONSOLIDATED], rules[TIES] == UNIFORM
    viable, stays = survival[level] - uint64(level > 0), survival[level + 1]
    while t < stop:
        # Sorting out the doomed 64 at a time spares the processor a branch it cannot predict.
        block, alive = min(64, stop - t), uint64(0)
        for i in range(block):
            alive |= uint64(_luck(seed, t + 1 + i) <= viable) << uint64(i)
        while alive:
            before = t + trailing_zeros(alive)
            alive &= alive - uint64(1)
            luck = _luck(seed, before + 1)
            if luck >= stays:
                return before
            if coin and not _wins_toss(luck):
                continue
            a, b = _parents(luck, mu, cross_below)
            row = words[uint64(_below(_draw(luck, _SLOT_CHOICES) & _LOW_HALF, mu))]
            _cross(words, a, b, luck, first, row)
            _mutate(row, luck, n, survival, guide, shift)
        t += block
    return t


@exported
def start(words: Words, fitness: Ints, rules: Ints, random: bool) -> None:
    """Draw the starting strings if `random`, and evaluate every string."""
    mu, width = words.shape
    luck = _luck(rules[KEY], 0)
    for row in range(mu):
        if random:
            for w in range(width):
                words[row, w] = _draw(luck, _SLOT_START + (row << 16) + w)
            words[row, width - 1] &= ~(_ONES << uint64(rules[N] & 63))
        fitness[row] = _leading_ones(words[row], uint64(0))


@exported
def breed(
    words: Words, rules: Ints, survival: Words, guide: NDArray[np.uint32], t: int, consolidated: bool, out: Words
) -> tuple[int, int]:
    """Step t's y and y′ in full, in out[0] and out[1], given the strings before it; its parents."""
    luck = _luck(rules[KEY], t)
    a, b = _parents(luck, words.shape[0], rules[CROSS_CONSOLIDATED if consolidated else CROSS_TAKEOVER])
    for row in range(2):
        _cross(words, a, b, luck, uint64(0), out[row])
    _mutate(out[1], luck, rules[N], survival, guide, uint64(rules[GUIDE_SHIFT]))
    return a, b


@exported
def advance(
    words: Words, fitness: Ints, tally: Ints, rules: Ints, survival: Words, guide: NDArray[np.uint32],
    scratch: Words, distances: Ints, log: Ints, stop: int, stop_on: int,
) -> int:  # fmt: skip
    """Step until time `stop`, the optimum, a flag in `stop_on` or a full log; the rows logged."""
    mu, width = words.shape[0], uint64(words.shape[1])
    n, seed, ties, shift = rules[N], rules[KEY], rules[TIES], uint64(rules[GUIDE_SHIFT])
    child, sums, near = scratch[CHILD], distances[0], distances[1]
    t, logged, flags, replaced = tally[T], 0, tally[FLAGS], tally[REPLACED]
    best, worst, least_fit = _extremes(fitness)
    donors = _ones_in_column(words, best)
    if ties >= DIVERSITY:
        _sum_distances(words, uint64(worst >> 6), scratch, sums)

    while t < stop and best < n and logged < log.shape[0]:
        # What is set here holds until a step changes the fitnesses or the donors.
        sample_at = _next_sample(t, best, survival, rules[SAMPLES_PER_LEVEL])
        pause = min(stop, sample_at)
        first = uint64(worst >> 6)  # earlier words are all ones in every string
        for w in range(first):
            scratch[EVICTED, w] = _ONES
        cross_below = rules[CROSS_CONSOLIDATED if best == worst else CROSS_TAKEOVER]
        # A flip among the shared leading ones dooms an offspring. With a donor about, it is bred
        # all the same, as it may be a near miss.
        doomed_above = _ONES if donors else survival[worst] - uint64(worst > 0)
        old_best, old_worst, old_distance, old_varied = best, worst, 0, 0
        flags = 0
        if best == worst and ties <= UNIFORM:
            t = _drift(words, rules, survival, guide, worst, t, pause - 1)
            pause = t + 1
        while t < pause:
            t += 1
            replaced = -1
            luck = _luck(seed, t)
            if luck > doomed_above:
                continue
            a, b = _parents(luck, mu, cross_below)
            _cross(words, a, b, luck, first, child)
            won = donors > 0 and _leading_ones(child, first) > best
            _mutate(child, luck, n, survival, guide, shift)
            value = _leading_ones(child, first) if luck <= survival[worst] - uint64(worst > 0) else -1
            if won and value <= best:
                flags = NEAR_MISS
            if value >= worst:
                choice = _draw(luck, _SLOT_CHOICES) & _LOW_HALF
                z = _below(choice, least_fit)
                if best != worst:
                    z = _nth_least_fit(fitness, worst, z)
                accepted, total = True, 0
                if ties >= DIVERSITY:
                    for row in range(mu):
                        near[row] = _hamming(child, words[row], first)
                        total += near[row]
                    if value == worst:
                        if ties == GREEDY:
                            z = _most_redundant(fitness, worst, sums, near, choice)
                        accepted = total - near[z] >= sums[z]
                elif ties == UNIFORM and value == worst:
                    accepted = _wins_toss(luck)
                if accepted:
                    if value > best:
                        old_distance, old_varied = count_columns(words, best + 1, scratch)
                    if ties >= DIVERSITY:
                        for row in range(mu):
                            sums[row] += near[row] - _hamming(words[z], words[row], first)
                        sums[z] = total - near[z]
                    replaced = z
                    for w in range(first, width):
                        scratch[EVICTED, w] = words[uint64(z), w]
                        words[uint64(z), w] = child[w]
                    if value > worst or best != worst:
                        fitness[z] = value
                        if value > best:
                            flags = IMPROVEMENT | (EXTRA_FREE_RIDER if won else 0)
                        break
            if flags:
                break

        if replaced >= 0:
            best, worst, least_fit = _extremes(fitness)
            had_donors, donors = donors > 0 and best == old_best, _ones_in_column(words, best)
            if donors and not had_donors:
                flags |= DONOR
            if best == worst and worst > old_worst:
                flags |= CONSOLIDATION
        if flags & EXTRA_FREE_RIDER:
            tally[EXTRA] += best - old_best
        elif flags & IMPROVEMENT:
            tally[ESSENTIAL] += 1
            tally[FREE] += best - old_best - 1
            tally[STRANGE] += old_best != old_worst
        kind = (flags & ~DONOR) | (SAMPLE if t == sample_at else 0)
        if flags & NEAR_MISS:
            tally[NEAR_MISSES] += 1
            if tally[MISS_LEVEL] == best:  # a large χ has millions: log one for each level
                kind &= ~NEAR_MISS
            tally[MISS_LEVEL] = best
        if kind:
            entry = log[logged]
            entry[AT], entry[KIND], entry[BEST], entry[WORST], entry[DONORS] = t, kind, best, worst, donors
            entry[DISTANCE] = count_columns(words, best + 1, scratch)[0] if rules[SAMPLES_PER_LEVEL] else 0
            entry[OLD_BEST], entry[OLD_WORST] = old_best, old_worst
            entry[OLD_DISTANCE], entry[OLD_VARIED] = old_distance, old_varied
            logged += 1
        if flags & stop_on:
            break

    tally[T], tally[FLAGS], tally[REPLACED] = t, flags, replaced
    return logged
