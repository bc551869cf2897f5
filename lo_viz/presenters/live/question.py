"""The question above a run, which comes from a teacher's link or from a scene."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

from ...formats.moment import Moment
from ...formats.options import View
from ...model.simulation import Simulation
from .matrix_view import Cue
from .scenes import SCENES, scene_moment


@dataclass(frozen=True)
class PosedQuestion:
    """A question with its answer.

    While it is open, the page shows only the `visible_cues`, and the plots start at step `since`.
    """

    ask: str
    answer: str
    visible_cues: Cue = Cue.NONE
    since: int = 0


def posed_question(view: View, sims: Sequence[Simulation]) -> PosedQuestion | None:
    """The current question, if there is one.

    A teacher's question always applies. A scene's question applies only while the page shows that scene's run.
    """
    if view.ask:
        return PosedQuestion(view.ask, view.answer)
    if view.scene not in SCENES:
        return None
    scene, moment, now = SCENES[view.scene], scene_moment(view.scene), Moment.of(*sims)
    if now.has_same_runs(moment) and 0 <= now.t - moment.t <= scene.valid_steps:
        return PosedQuestion(scene.question, scene.answer, scene.visible_cues, moment.t)
    return None
