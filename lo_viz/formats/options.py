"""The page options that a link can hold in addition to the run.

Links omit default values, so these defaults must never change.
"""

from __future__ import annotations

from dataclasses import dataclass, field

from ..experiments.growth import DEFAULT_EXPONENT, SIZES, PowerLaw, population_size
from ..model.config import Config, abbreviate
from ..model.errors import InputError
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
EXPLORE = "explore"  # the page after the tour: the default run, with tasks to try
TASK_COUNT = 3  # of Explore
TOUR, TOUR_STOPS = "tour", 8
TOUR_STAGES = 4  # the most that any stop has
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

_PROOF_STEPS = tuple(f"{proof}.{step}" for proof in (1, 2) for step in range(1, 7))
SLIDES = ("theorems", "terms", *_PROOF_STEPS, "omissions", "discrepancies", "formulas", "glossary")

GUESSES = ("faster", "alike", "slower")
GROWING_VIEWS = ("gain", "why")  # the views that follow one setting as n grows
LAB_VIEWS = (*GROWING_VIEWS, "compare", "sweep", "levels", "claims", "scaling")
LAB_LETTERS = ("A", "B", "C", "D")  # the names of the settings in Compare
LAB_MAX_SETTINGS, LAB_MAX_RUNS, LAB_MAX_VALUES = len(LAB_LETTERS), 100_000, 24
_LAB_TIES = ("offspring", "diversity")
_SEED_OF_A = -1
SCALING_SIZES = (*SIZES, 3_200, 6_400, 12_800, 25_600)

MAX_CHARACTERS = {"ask": 300, "answer": 600}  # of a teacher's question and answer


@dataclass(frozen=True)
class View:
    """The display options of the dashboard."""

    tab: str = "live"
    speed: str = "guided"
    differences: bool = False
    whole_run: bool = False
    scene: str | None = None
    hide: tuple[str, ...] = ()
    donors: bool = True  # off only in lessons before crossover is introduced; not stored in links
    stop: int = 1  # of the tour
    algorithm: bool = False
    ask: str = ""  # a teacher's question, which replaces the scene's
    answer: str = ""
    asking: bool = False  # whether the question is still open; not stored, and on when a link is opened
    theory: bool = True  # off in lessons that hide d* until Futures has been run; not stored in links
    account: bool = False  # whether the sources of the best fitness are shown before the run has finished
    slide: str = SLIDES[0]  # of the Theory tab
    task: int = 0  # the number of Explore's current task, or 0 if the tasks are hidden
    stage: int = 1  # of the tour's stop: 1 at its start, and one more for each task that is done

    @property
    def hidden(self) -> set[str]:
        """The names of all hidden parts, with groups expanded."""
        return {part for name in self.hide for part in GROUPS.get(name, (name,))}


@dataclass(frozen=True)
class ScalingOptions:
    """The options of the Lab's view of the open question, which shares none with the other views."""

    config: Config = field(default_factory=lambda: Config(p_c="adaptive"))  # the view sets n, μ and the tie-breaker
    exponent: float = DEFAULT_EXPONENT
    max_n: int = 1_600
    ties: tuple[Rule, ...] = _LAB_TIES  # not stored in links

    def __post_init__(self) -> None:
        if self.max_n not in SCALING_SIZES[1:]:
            allowed = ", ".join(map(str, SCALING_SIZES[1:]))
            raise InputError(f"the largest n must be one of {allowed}, not {abbreviate(self.max_n)}")
        for n in self.sizes:
            population_size(self.growth, n)

    @property
    def sizes(self) -> list[int]:
        return [n for n in SCALING_SIZES if n <= self.max_n]

    @property
    def growth(self) -> PowerLaw:
        return PowerLaw.with_exponent(self.exponent)


@dataclass(frozen=True)
class LabOptions:
    """The options of the Lab.

    Each view depends only on the options that it shows. Compare, Sweep and By level share `runs` and the first of
    `settings`, and all other options belong to one view.
    """

    view: str = "compare"
    settings: tuple[Config, ...] = (Config(mu=2), Config(mu=2, tie_breaker="diversity"))
    runs: int = 2_000
    vary: str = "mu"
    values: tuple[float, ...] = ()
    measure: str = "runtime"
    ties: tuple[Rule, ...] = _LAB_TIES  # of Sweep
    claim: int = 1
    gain: Config = field(default_factory=Config)  # the setting for `GROWING_VIEWS`
    guess: str | None = None  # a student's prediction for B against A
    scaling: ScalingOptions = field(default_factory=ScalingOptions)
    gain_ties: tuple[Rule, ...] = ()  # for `GROWING_VIEWS`; by default `ties` if the Lab opens on one of them
    claim_seed: int = _SEED_OF_A
    selected: str = LAB_LETTERS[0]  # the setting that Compare's controls show

    def __post_init__(self) -> None:
        # These defaults are filled in once, so that later changes in another view do not affect them.
        if not self.gain_ties:
            object.__setattr__(self, "gain_ties", self.ties if self.view in GROWING_VIEWS else _LAB_TIES)
        if self.claim_seed == _SEED_OF_A:
            object.__setattr__(self, "claim_seed", self.settings[0].seed)
        if LAB_LETTERS.index(self.selected) >= len(self.settings):
            object.__setattr__(self, "selected", LAB_LETTERS[len(self.settings) - 1])

    @property
    def first_setting(self) -> Config:
        """The setting from which the current view derives its runs. Only Compare has further ones."""
        if self.view == "scaling":
            return self.scaling.config
        if self.view == "claims":
            return Config(seed=self.claim_seed)
        return self.gain if self.view in GROWING_VIEWS else self.settings[0]


# The Lab's initial options if a link has no Lab keys. A link with any Lab key gets the defaults above.
OPENING_LAB = LabOptions(view="gain", settings=(Config(), Config(tie_breaker="diversity")))
