"""The question that stands above a run: a teacher's own, or a scene's."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ...formats.moment import Moment, RunSpec
from ...formats.options import View
from ...model.simulation import Simulation
from .matrix_view import Cue
from .scenes import SCENES, scene_moment


@dataclass(frozen=True)
class PosedQuestion:
    """While it is open, the page shows only the cues that it `names`, and those only `since` that step."""

    ask: str
    answer: str
    names: Cue = Cue.NONE
    since: int = 0


def posed_question(view: View, sims: Sequence[Simulation]) -> PosedQuestion | None:
    """A teacher's question stays. A scene's goes once its words are no longer about what is on show."""
    if view.ask:
        return PosedQuestion(view.ask, view.answer)
    if view.scene not in SCENES:
        return None
    scene, moment, now = SCENES[view.scene], scene_moment(view.scene), Moment.of(*sims)
    same_runs = len(now.runs) == len(moment.runs) and all(map(_is_same, now.runs, moment.runs))
    if same_runs and 0 <= now.t - moment.t <= scene.lasts:
        return PosedQuestion(scene.ask, scene.tell, scene.names, moment.t)
    return None


def _is_same(a: RunSpec, b: RunSpec) -> bool:
    return (a.config, a.interventions) == (b.config, b.interventions) and bool(np.all(a.population == b.population))
