"""The two plots: diversity against its theory, and fitness against the (1+1) EA."""

from __future__ import annotations

import math

import numpy as np

from ... import theory
from ...model.config import Config
from ...pictures.palette import GLYPHS
from ...presenters.live import series
from ...presenters.live.session import Session
from ...theory.diversity import follows_recursion
from ..parts.plot import Key, Plot, even_ticks
from ..shell.shell import Shell

_RUN_COLOURS = ("ink", "rival")
_EVENTS = {"miss": ("page", 17), "hand": ("ink", 18), "extra": ("extra", 26)}  # colour and size
_ORDER = ("takeover", "band", "equilibrium", "pace", "line", "mean", "theory", "now", *_EVENTS, "target")


class _RunPlot:
    def __init__(self, shell: Shell, session: Session, name: str) -> None:
        self.session, self.plot = session, Plot(shell, name)
        self.plot.x_axis.tick_format = ",~f"
        self.description, self.complete = "", True

    def _mark_events(self, run: int, marks: dict[str, tuple[series.Floats, series.Floats]], top: float) -> None:
        for name, (colour, size) in _EVENTS.items():
            t, height = marks[name]
            glyph, shrunk = GLYPHS["hand" if name == "hand" else "extra"], size if len(t) <= 12 else 0.55 * size
            self.plot.points(
                f"{name}{run}", t, np.minimum(height, top), colour, glyph=glyph, default_size=shrunk, apply_clip=False
            )
        # bqplot's labels report no clicks, so unseen dots lie on top of them.
        t, height = np.hstack([marks[name] for name in _EVENTS])
        self.plot.points(
            f"target{run}", t, np.minimum(height, top), "ink", lambda _, at: self.session.seek(round(at)),
            default_size=260, opacities=np.zeros(1), apply_clip=False,
        )  # fmt: skip


class DiversityPlot(_RunPlot):
    def __init__(self, shell: Shell, session: Session) -> None:
        super().__init__(shell, session, "diversity")
        self.plot.y_axis.tick_format = "~g"

    def draw(self) -> None:
        session, plot = self.session, self.plot
        start, end = series.window(session)
        runs = [series.diversity_series(sim, start, end) for sim in session.sims]
        futures, top = session.futures, max(run.top for run in runs)
        if futures is not None and futures.t.iloc[-1] > start:
            top = min(1.0, max(top, series.round_up(max(futures.q90.max(), 1e-6))))
            plot.line("band", futures.t, futures[["q10", "q90"]].T, "free", fill="between", stroke_width=0,
                      fill_opacities=[0.2, 0.0])  # fmt: skip
            plot.line("mean", futures.t, futures["mean"], "free", stroke_width=7, opacities=[0.55])
            plot.line("theory_ahead", futures.t, futures["theory"], "theory", line_style="dashed", stroke_width=2.5)
        else:
            futures = None
        plot.limits((start, end), (0, top), even_ticks(start, end, 4), even_ticks(0, top, 4))
        if len(runs) == 1 and runs[0].takeover.any():
            plot.line("takeover", runs[0].t, 2.0 * runs[0].takeover - 0.01, "takeover", fill="bottom", stroke_width=0,
                      interpolation="step-after", fill_opacities=[0.8])  # fmt: skip
        for index, run in enumerate(runs):
            plot.line(f"equilibrium{index}", *run.equilibrium, "theory", line_style="dotted", stroke_width=3)
            plot.line(f"line{index}", run.t, run.d, _RUN_COLOURS[index], stroke_width=2)
            plot.line(f"theory{index}", run.t, run.expected, "theory", line_style="dashed", stroke_width=2.5)
            self._mark_events(index, run.marks, top)
            if not session.playing and run.d[-1] <= top:
                plot.points(f"now{index}", run.t[-1:], run.d[-1:], _RUN_COLOURS[index], apply_clip=False)
        plot.finish(_ORDER)
        self.complete = all(run.complete for run in runs)
        self._caption(top, futures is not None)

    def _caption(self, top: float, with_futures: bool) -> None:
        sims, d = self.session.sims, self.session.sim.diversity
        names = ["d_t"] if len(sims) == 1 else ["A", "B"]
        keys = [
            Key(name, colour, tip="The run's diversity.") for name, colour in zip(names, _RUN_COLOURS, strict=False)
        ]
        keys += dict.fromkeys(
            _theory_key(sim.settings, name * (len(sims) > 1)) for sim, name in zip(sims, names, strict=True)
        )
        settings = self.session.sim.settings
        if settings.mu > 1:
            whose = "" if all(follows_recursion(sim.settings) for sim in sims) else "vanilla GA's "
            tip = "The equilibrium, at which mutation adds as much diversity as copying removes."
            keys.append(Key(f"{whose}d* = {theory.equilibrium_diversity(settings):.3g}", "theory", "dotted", tip))
        if with_futures:
            keys.append(Key("futures: mean, 10–90%", "free", tip="Other luck from that moment, on the same level."))
        elif len(sims) == 1:
            keys.append(Key("takeover", "line", "█", "Fitter rows replace the rest. No theory applies meanwhile."))
        if d > top:
            keys.append(Key(f"now {d:.2f}", "ink", "↑", "d is above the axis."))
        self.plot.caption("Diversity", keys, "d_t against the step t.")
        now = "undefined" if math.isnan(d) else f"{d:.3f}"
        self.description = f"Diversity against time, now {now}. Shown: {', '.join(key.name for key in keys)}."


def _theory_key(settings: Config, run: str) -> Key:
    if follows_recursion(settings):
        return Key("recursion", "theory", "dashed", "The mean over all futures, restarted at each consolidation.")
    if settings.mu == 2:
        tip = f"The exact mean for a pair, restarted at each of the last {series.CHAIN_LEVELS} consolidations in view."
        return Key("exact chain", "theory", "dashed", tip)
    reason = "one row has no diversity" if settings.mu == 1 else "no theory for these ties"
    return Key(f"{run}: {reason}" if run else reason, "muted", "∅", "A formula needs μ = 2 or a vanilla tie-breaker.")


class FitnessPlot(_RunPlot):
    def __init__(self, shell: Shell, session: Session) -> None:
        super().__init__(shell, session, "fitness")
        self.plot.y_axis.tick_format = ",~f"

    def draw(self) -> None:
        sims, plot = self.session.sims, self.plot
        end, n = series.extent(self.session), sims[0].config.n
        plot.limits((0, end), (0, n), even_ticks(0, end, 4), [tick for tick in even_ticks(0, n, 4) if tick % 1 == 0])
        plot.x_axis.tick_format = "~s" if end >= 100_000 else ",~f"
        plot.line("pace", *series.pace_series(sims[0]), "theory", line_style="dashed")
        colours = [("ink", "muted")] if len(sims) == 1 else [(colour, colour) for colour in _RUN_COLOURS]
        for index, sim in enumerate(sims):
            run = series.fitness_series(sim, end)
            plot.line(f"line{index}", run.t, run.best_and_worst, colours[index], interpolation="step-after",
                      opacities=[1.0, 0.5])  # fmt: skip
            self._mark_events(index, run.marks, n)
        plot.finish(_ORDER)
        names = [("best", "ink"), ("worst", "line")] if len(sims) == 1 else list(zip("AB", _RUN_COLOURS, strict=True))
        keys = [Key(name, colour, tip="The best and the worst fitness in the population.") for name, colour in names]
        keys.append(Key("(1+1) EA", "theory", "dashed", "When one string with mutation alone expects each fitness."))
        if any(sim.interventions for sim in sims):
            keys.append(Key("by hand", "ink", GLYPHS["hand"], "You changed something here."))
        plot.caption("Fitness", keys, "Fitness against the step t. Click a mark to go there.")
        states = " and ".join(f"best {sim.frontier.best}, worst {sim.frontier.level}" for sim in sims)
        self.description = f"Fitness against time, beside the (1+1) EA's expected pace. Now {states}, of {n}."
