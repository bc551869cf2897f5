"""What a link may say about the page, beside the run. Links rely on these defaults."""

from __future__ import annotations

from dataclasses import dataclass, field

from ..model.config import Config
from ..model.rules import Rule

TABS = ("live", "lab", "lessons", "theory")
SPEEDS = ("guided", "1", "5", "25", "100", "1000", "10000", "30s", "3s")
SCENES = (
    "quarter",
    "stopping",
    "bottleneck",
    "pair",
    "adaptive",
    "race",
    "one_point",
    "free_riders",
    "usual",
    "usual_race",
    "plain_win",
)
EXPLORE = "explore"  # where the tour leads: the default run, with tasks to try
TOUR, TOUR_STOPS = "tour", 8
PANELS = ("status", "matrix", "anatomy", "sentence", "account", "diversity", "fitness", "timeline", "algorithm")
SETTING_CONTROLS = ("n", "mu", "chi", "p_c", "adaptive", "tie_breaker", "init", "seed", "crossover", "mutation")
CONTROLS = (
    "play",
    "step",
    "speed",
    "improvement",
    "consolidation",
    "extra_free_rider",
    "restart",
    "futures",
    *SETTING_CONTROLS,
    "differences",
    "whole_run",
    "flip",
)
HEADER = ("tabs", "scenes", "what_if", "share", "export")
GROUPS = {"controls": CONTROLS, "settings": SETTING_CONTROLS, "header": HEADER, "p_c": ("p_c", "adaptive")}
HIDEABLE = tuple(dict.fromkeys((*GROUPS, *PANELS, *CONTROLS, *HEADER)))

GUESSES = ("faster", "alike", "slower")
GROWING_VIEWS = ("gain", "why")  # they follow one setting as n grows
LAB_VIEWS = (*GROWING_VIEWS, "compare", "sweep", "levels", "claims")
LAB_MOST_SETTINGS, LAB_MOST_RUNS, LAB_MOST_VALUES = 4, 100_000, 24

MOST_CHARACTERS = {"ask": 300, "answer": 600}  # of a teacher's own words


@dataclass(frozen=True)
class View:
    tab: str = "live"
    speed: str = "guided"
    differences: bool = False
    whole_run: bool = False
    scene: str | None = None
    hide: tuple[str, ...] = ()
    donors: bool = True  # off only in lessons that come before crossover; links do not hold it
    stop: int = 1  # of the tour
    algorithm: bool = False
    ask: str = ""  # a teacher's own question, which takes the place of the scene's
    answer: str = ""
    asking: bool = False  # whether the question is still open; links do not hold it, and open with it on
    theory: bool = True  # off in lessons that hold d* back until Futures has been run; links do not hold it

    @property
    def hidden(self) -> set[str]:
        return {part for name in self.hide for part in GROUPS.get(name, (name,))}


@dataclass(frozen=True)
class LabOptions:
    """The Lab's state. All `settings` share n and the seed; a sweep varies the first of them."""

    view: str = "compare"
    settings: tuple[Config, ...] = (Config(mu=2), Config(mu=2, tie_breaker="diversity"))
    runs: int = 2_000
    vary: str = "mu"
    values: tuple[float, ...] = ()
    measure: str = "runtime"
    ties: tuple[Rule, ...] = ("offspring", "diversity")
    claim: int = 1
    gain: Config = field(default_factory=Config)  # the setting of the growing views
    guess: str | None = None  # a student's prediction for B against A


# What someone meets who has named nothing of the Lab. A link that names any of it has the defaults above.
OPENING_LAB = LabOptions(view="gain", settings=(Config(), Config(tie_breaker="diversity")))
