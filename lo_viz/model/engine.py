"""The kernel's arrays for one run at one moment, with no memory of earlier ones."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from . import algorithm, kernel
from .answers import Answers
from .config import RULES, Config
from .flip_tables import flip_tables, guide_shift
from .kernel import Ints, Words
from .luck import Luck
from .refusal import Refusal
from .step import Bits, Step, leading_ones

NEVER = 2**62
_PLAIN_WORK = 90_000  # what a step in Python costs beside its strings
_WORK_PER_CALL = 16_000_000  # word operations: about 20 ms, since jitted loops ignore Ctrl-C


def checked_population(population: ArrayLike, config: Config) -> Bits:
    """A read-only copy of a μ×n array of 0 and 1, or a Refusal that says what is wrong."""
    try:
        given = np.asarray(population)
        if given.dtype == object:  # a DataFrame of mixed or nullable columns, or a Series of rows
            given = np.asarray(given.tolist())
    except ValueError:
        raise Refusal("population must have rows of equal length") from None
    if given.shape != (config.mu, config.n):
        raise Refusal(f"population must have the shape mu × n = {config.mu} × {config.n}, not {given.shape}")
    if given.dtype.kind not in "biuf" or not np.isin(given, (0, 1)).all():
        raise Refusal("population must hold only the numbers 0 and 1")
    bits = given.astype(np.int8, order="C")
    bits.flags.writeable = False
    return bits


def _unpack(words: Words, n: int) -> Bits:
    octets = words.astype("<u8", copy=False).view(np.uint8)
    return np.unpackbits(octets, axis=-1, count=n, bitorder="little").view(np.int8)


def _pack(bits: Bits, words: Words) -> None:
    octets = np.zeros((*words.shape[:-1], 8 * words.shape[-1]), np.uint8)
    packed = np.packbits(bits, axis=-1, bitorder="little")
    octets[..., : packed.shape[-1]] = packed
    words[:] = octets.view("<u8")


def normalised_distance(distance: Any, best: Any, n: int, mu: int) -> Any:
    """d from the tails' summed distance, for numbers or arrays; NaN where d is undefined."""
    pairs_times_tail = mu * (mu - 1) * (n - np.asarray(best) - 1)
    return distance / np.where(pairs_times_tail > 0, pairs_times_tail, np.nan)


@dataclass(frozen=True)
class Snapshot:
    """All that is needed to go on from a moment."""

    settings: Config
    words: Words
    fitness: Ints
    tally: Ints

    @property
    def t(self) -> int:
        return int(self.tally[kernel.T])


class Engine:
    """Calls the kernel, or for a rule of one's own the plain algorithm.

    `samples_per_level` asks for a trace in the log beside the events.
    """

    def __init__(self, config: Config, population: Bits | None = None, samples_per_level: int = 0) -> None:
        width = config.n // 64 + 1
        self.words = np.zeros((config.mu, width), np.uint64)
        self.fitness = np.zeros(config.mu, np.int64)
        self.tally = np.zeros(kernel.TALLY_SIZE, np.int64)
        self._rules = np.zeros(kernel.SAMPLES_PER_LEVEL + 1, np.int64)
        self._rules[kernel.SAMPLES_PER_LEVEL] = samples_per_level
        self._scratch = np.zeros((kernel.COUNTS + kernel.COUNT_DIGITS, width), np.uint64)
        self._distances = np.zeros((kernel.PAIRS + config.mu, config.mu), np.int64)
        self._log = np.zeros((512, kernel.LOG_WIDTH), np.int64)
        self._logged = 0
        self._plain_step: Step | None = None
        self.configure(config)
        self.begin(config.seed, population)

    def configure(self, settings: Config) -> None:
        """Use these settings from now on. n and μ must stay as they are."""
        self.settings = settings
        built_in = settings.built_in
        rate = settings.p if built_in.mutation == "standard" else 0.0
        self._tables = flip_tables(settings.n, built_in.mutation, rate)
        rules = self._rules
        rules[kernel.N] = settings.n
        rules[kernel.KEY] = settings.seed
        rules[kernel.GUIDE_SHIFT] = guide_shift(settings.n)
        for entry, field in (
            (kernel.CROSSOVER, "crossover"),
            (kernel.MUTATION, "mutation"),
            (kernel.TIES, "tie_breaker"),
        ):
            rules[entry] = RULES[field].index(getattr(built_in, field))
        self._is_plain = built_in is not settings
        rules[kernel.CROSS_CONSOLIDATED] = round(settings.crossover_probability(True) * 2**32)
        rules[kernel.CROSS_TAKEOVER] = round(settings.crossover_probability(False) * 2**32)
        self.steps_per_call = max(1, _WORK_PER_CALL // step_work(settings))

    def reseed(self, seed: int) -> None:
        """Take the coming steps' luck from another seed."""
        self._rules[kernel.KEY] = seed

    def begin(self, seed: int, population: Bits | None = None) -> None:
        """Go to t = 0 of the run with this seed."""
        self.reseed(seed)
        self.words[:] = 0
        if population is not None:
            _pack(population, self.words)
        self.tally[:] = 0
        self.tally[kernel.MISS_LEVEL] = self.tally[kernel.REPLACED] = -1
        kernel.start(self.words, self.fitness, self._rules, population is None and self.settings.init == "random")

    def advance(self, stop: int, stop_on: int = 0, answers: Answers | None = None) -> Ints:
        """One short call of the kernel towards time `stop`. The next call overwrites its log."""
        stop = min(stop, self.t + self.steps_per_call)
        self._logged = 0
        if self._is_plain:
            self._advance_plainly(stop, stop_on, answers)
        else:
            self._plain_step = None
            self._logged = kernel.advance(*self._arrays, self._distances, self._log, stop, stop_on)
        return self.latest_log

    @property
    def latest_log(self) -> Ints:
        """The log of the latest call of `advance`. If a rule failed in it, that of the steps before."""
        return self._log[: self._logged]

    @property
    def _arrays(self) -> tuple[Words, Ints, Ints, Ints, Any, Words]:
        """What the kernel's functions for a step take first."""
        return self.words, self.fitness, self.tally, self._rules, self._tables, self._scratch

    def _advance_plainly(self, stop: int, stop_on: int, answers: Answers | None) -> None:
        """algorithm.py decides each step, and the kernel keeps the books."""
        population, fitness = self.population, self.fitness.tolist()
        settings, seed = self.settings, int(self._rules[kernel.KEY])
        origin, last = self.snapshot(), self._plain_step
        try:
            for t in range(origin.t + 1, stop + 1):
                if settings.n in fitness:
                    break
                luck = Luck(seed, t, settings.chi, answers)
                self._plain_step = step = algorithm.step(population, fitness, settings, luck)
                if step.replaced is not None:
                    _pack(step.offspring, self._scratch[kernel.CHILD])
                replaced = -1 if step.replaced is None else step.replaced
                crossover_won = leading_ones(step.crossed) > step.best_before
                self._logged += kernel.book(*self._arrays, self._log[self._logged], replaced, crossover_won)
                if self.flags & stop_on:
                    break
        except KeyboardInterrupt:
            self.restore(origin)
            self._plain_step = last
            raise

    def flip(self, row: int, column: int) -> None:
        """Flip one bit by hand, and book the change of the best fitness apart."""
        before = self.best
        self.words[row, column // 64] ^= np.uint64(1 << column % 64)
        kernel.start(self.words, self.fitness, self._rules, False)
        self.tally[kernel.BY_HAND] += self.best - before

    def take_back_improvement(self) -> None:
        """Put back the string that the latest step, an improvement, replaced."""
        self.words[self.tally[kernel.REPLACED]] = self._scratch[kernel.EVICTED]
        kernel.start(self.words, self.fitness, self._rules, False)

    def explain(self) -> Step:
        """The step that the kernel has just taken, in full."""
        if self._plain_step:
            return self._plain_step
        words, fitness, row = self.words.copy(), self.fitness.copy(), int(self.tally[kernel.REPLACED])
        if row >= 0:
            words[row] = self._scratch[kernel.EVICTED]
            kernel.start(words, fitness, self._rules, False)
        bred = np.zeros((2, words.shape[1]), np.uint64)
        consolidated = bool(fitness.min() == fitness.max())
        a, b = kernel.breed(words, self._rules, self._tables, self.t, consolidated, bred)
        parents = (a,) if a == b else (a, b)
        crossed, offspring = _unpack(bred, self.settings.n)
        luck = Luck(int(self._rules[kernel.KEY]), self.t, self.settings.chi)
        was_cut = a != b and self.settings.crossover == "one_point"
        rival = None
        if leading_ones(offspring) == fitness.min():
            rival = row if row >= 0 else self._kept_rival(offspring, luck)
        return Step(
            t=self.t,
            parents=parents,
            parent_bits=_unpack(words[list(parents)], self.settings.n),
            crossed=crossed,
            offspring=offspring,
            replaced=row if row >= 0 else None,
            best_before=int(fitness.max()),
            worst_before=int(fitness.min()),
            tie_breaker=self.settings.tie_breaker,
            evicted=_unpack(words[row], self.settings.n) if row >= 0 else None,
            cut=luck.cut(self.settings.n) if was_cut else None,
            rival=rival,
        )

    def _kept_rival(self, offspring: Bits, luck: Luck) -> int:
        """The row against which the offspring has just lost a tie. The kernel keeps no note of it."""
        return luck.pick(algorithm.candidates_for_z(offspring, self.population, self.fitness.tolist(), self.settings))

    def snapshot(self) -> Snapshot:
        return Snapshot(self.settings, self.words.copy(), self.fitness.copy(), self.tally.copy())

    def restore(self, snapshot: Snapshot) -> None:
        self.words[:], self.fitness[:], self.tally[:] = snapshot.words, snapshot.fitness, snapshot.tally
        self.configure(snapshot.settings)

    def state_row(self, kind: int) -> Ints:
        """A log of one row that holds the present state."""
        row = np.zeros((1, kernel.LOG_WIDTH), np.int64)
        columns = [kernel.AT, kernel.KIND, kernel.BEST, kernel.WORST, kernel.DISTANCE]
        row[0, columns] = self.t, kind, self.best, self.fitness.min(), self.tail_distance
        return row

    @property
    def t(self) -> int:
        return int(self.tally[kernel.T])

    @property
    def flags(self) -> int:
        """What the latest step brought, as the kernel's flags."""
        return int(self.tally[kernel.FLAGS])

    @property
    def best(self) -> int:
        return int(self.fitness.max())

    @property
    def done(self) -> bool:
        return self.best == self.settings.n

    @property
    def population(self) -> Bits:
        return _unpack(self.words, self.settings.n)

    @property
    def tail_distance(self) -> int:
        return kernel.count_columns(self.words, self.best + 1, self._scratch)[0]

    @property
    def diversity(self) -> float:
        return float(normalised_distance(self.tail_distance, self.best, self.settings.n, self.settings.mu))


def step_work(settings: Config) -> int:
    """Roughly the word operations that one step costs."""
    width = settings.n // 64 + 1
    compared = settings.mu * (width + 4) if settings.tie_breaker in ("diversity", "greedy") else 0
    if settings.own_rules:
        return _PLAIN_WORK + settings.n * (20 + settings.mu) + 100 * compared
    flips = {"standard": round(8 * settings.chi), "one_bit": 4, "heavy_tailed": 40}[str(settings.mutation)]
    return 24 + flips + width + settings.mu + compared


def warm_up() -> None:
    """Compile the kernel, or load it from numba's cache."""
    engine = Engine(Config())
    engine.advance(1)
    engine.explain()
    engine.state_row(kernel.SAMPLE)
