"""Reading and writing the query string of a link. docs/formats.md lists the keys."""

from __future__ import annotations

import base64
import math
import re
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field, replace
from typing import Any, TypeVar
from urllib.parse import parse_qsl, urlencode

import numpy as np

from ..experiments.claims import CLAIMS
from ..experiments.measures import MEASURES
from ..experiments.sweeps import DEFAULT_VALUES
from ..model.arrays import Bits
from ..model.config import FIELDS, MAX_SEED, Config, abbreviate, one_of, whole_number
from ..model.errors import InputError
from ..model.interventions import CHANGEABLE, MAX_T, Change, Flip, Intervention, checked_interventions
from ..model.rules import TIE_BREAKERS
from . import options
from .moment import Moment, RunSpec, check_live_limits, reject_custom_rules, stored_settings
from .numbers import format_setting, parse_real, parse_setting, parse_whole
from .options import LabOptions, ScalingOptions, View

VERSION = 1
MAX_QUERY_LENGTH = 2_000  # the length that email clients, chat apps and proxies do not truncate
_MAX_READ_LENGTH = 60_000
_IGNORED_KEYS = re.compile(r"token|theme|template|utm_\w+|fbclid|gclid|_xsrf|redirects")
_INVALID_CHARACTERS = re.compile("[\x00-\x1f\x7f\ud800-\udfff\ufffe\uffff]")  # invalid in a link or in an SVG file
_SECOND_RUN = "b_"
_LAB_FIELDS = ("mu", "chi", "p_c", "tie_breaker", "crossover", "mutation")  # the last two may be left out
_LAB_LISTS = ("n", "seed", "init")  # each has a key of its own, with one value for all settings or one for each
_SCALING = "lab_scaling_"
_SCALING_FIELDS = ("p_c", "crossover", "seed")
_Value = TypeVar("_Value")
_Parser = Callable[[str, str], Any]


@dataclass(frozen=True, eq=False)
class Link:
    """The contents of a link: the runs and their step, the view options and the Lab's options.

    `notices` has a message for each part that could not be used. An invalid value is replaced by its default.
    `lab` applies only if the link names the Lab. Otherwise the Lab opens with `OPENING_LAB`.
    """

    moment: Moment = field(default_factory=Moment)
    view: View = field(default_factory=View)
    lab: LabOptions = field(default_factory=LabOptions)
    notices: tuple[str, ...] = ()
    given: frozenset[str] = frozenset()  # the keys that were present in the query
    names_lab: bool = False  # if set, the query names the Lab even when all its options have their defaults


def _choice(allowed: tuple[str, ...]) -> _Parser:
    return lambda key, text: one_of(key, text, allowed)


def _choices(allowed: tuple[str, ...]) -> _Parser:
    return lambda key, text: tuple(dict.fromkeys(one_of(key, word, allowed) for word in text.split(",")))


def _whole(low: int, high: int) -> _Parser:
    return lambda key, text: whole_number(key, parse_whole(key, text), low, high)


def _switch(key: str, text: str) -> bool:
    return one_of(key, text, ("0", "1")) == "1"


def _values(key: str, text: str) -> tuple[float, ...]:
    whole_number(f"the number of {key}", text.count(",") + 1, 1, options.LAB_MAX_VALUES)
    return tuple(parse_real(key, word) for word in text.split(","))


def _question_text(key: str, text: str) -> str:
    """Normalise a teacher's question or answer to one line of plain text. `key` is "ask" or "answer"."""
    line = " ".join(_INVALID_CHARACTERS.sub(" ", text).split())
    limit = options.MAX_CHARACTERS[key]
    if len(line) > limit:
        name = "question" if key == "ask" else key
        raise InputError(f"the {name} has {len(line):,} characters, and a link holds at most {limit}")
    return line


def checked_question(ask: str, answer: str) -> tuple[str, str]:
    """Validate and normalise a teacher's question and its answer."""
    if not isinstance(ask, str) or not isinstance(answer, str):
        raise InputError("the question and its answer must be text")
    ask, answer = _question_text("ask", ask), _question_text("answer", answer)
    if answer and not ask:
        raise InputError("the answer needs a question")
    return ask, answer


_VIEW_KEYS: dict[str, _Parser] = {
    "tab": _choice(options.TABS),
    "speed": _choice(options.SPEEDS),
    "differences": _switch,
    "whole_run": _switch,
    "algorithm": _switch,
    "account": _switch,
    "scene": _choice((options.TOUR, options.EXPLORE, *options.SCENES)),
    "stop": _whole(1, options.TOUR_STOPS),
    "stage": _whole(1, options.TOUR_STAGES),
    "task": _whole(0, options.TASK_COUNT),
    "slide": _choice(options.SLIDES),
    "hide": _choices(options.HIDEABLE),
    "ask": _question_text,
    "answer": _question_text,
}
_LAB_KEYS: dict[str, _Parser] = {
    "view": _choice(options.LAB_VIEWS),
    "runs": _whole(1, options.LAB_MAX_RUNS),
    "vary": _choice(tuple(DEFAULT_VALUES)),
    "values": _values,
    "measure": _choice(tuple(MEASURES)),
    "ties": _choices(tuple(TIE_BREAKERS)),
    "claim": _whole(1, len(CLAIMS)),
    "guess": _choice(options.GUESSES),
    "selected": _choice(options.LAB_LETTERS),
}
# The defaults of these keys follow from other keys.
_DERIVED_LAB_KEYS: dict[str, _Parser] = {"gain_ties": _choices(tuple(TIE_BREAKERS)), "claim_seed": _whole(0, MAX_SEED)}
_SCALING_KEYS: dict[str, _Parser] = {"exponent": parse_real, "max_n": parse_whole}


def _text(value: object) -> str:
    """Format a value for a query string."""
    if isinstance(value, tuple):
        return ",".join(map(_text, value))
    return str(int(value)) if isinstance(value, bool) else format_setting(value)


def _non_default_keys(value: object, default: object, names: Any, prefix: str = "") -> dict[str, str]:
    """The query keys for those fields of `value` that differ from `default`."""
    return {prefix + n: _text(getattr(value, n)) for n in names if getattr(value, n) != getattr(default, n)}


def _intervention_text(item: Intervention) -> str:
    if isinstance(item, Flip):
        return f"{item.t}:flip:{item.row}:{item.column}"
    return f"{item.t}:{item.field}:{_text(item.value)}"


def _run_spec_keys(spec: RunSpec, prefix: str, base: Config) -> dict[str, str]:
    spec.check_storable()
    keys = {prefix + name: _text(value) for name, value in stored_settings(spec.config, base).items()}
    if spec.population is not None:
        octets = np.packbits(spec.population).tobytes()
        keys[prefix + "pop"] = base64.urlsafe_b64encode(octets).decode().rstrip("=")
    if spec.interventions:
        keys[prefix + "do"] = ",".join(map(_intervention_text, spec.interventions))
    return keys


def _lab_setting_text(config: Config) -> str:
    reject_custom_rules(config.own_rules)
    names = _LAB_FIELDS[:4] if config.has_default_operators else _LAB_FIELDS
    return ":".join(_text(getattr(config, name)) for name in names)


def _names_lab(view: View, keys: Iterable[str]) -> bool:
    return view.tab == "lab" or any(key.startswith("lab_") for key in keys)


def _lab_keys(lab: LabOptions) -> dict[str, str]:
    keys = _non_default_keys(lab, LabOptions(), _LAB_KEYS, "lab_")
    if lab.settings != LabOptions().settings:
        for name in _LAB_LISTS:
            values = tuple(getattr(config, name) for config in lab.settings)
            keys[f"lab_{name}"] = ":".join(map(_text, values if len(set(values)) > 1 else values[:1]))
        if keys["lab_init"] == Config().init:
            del keys["lab_init"]
        keys["lab_set"] = ",".join(map(_lab_setting_text, lab.settings))
    if replace(lab.gain, seed=Config().seed) != LabOptions().gain:
        keys["lab_gain"] = _lab_setting_text(lab.gain)
    keys |= _non_default_keys(lab.gain, Config(), ["seed"], "lab_gain_")
    keys |= _non_default_keys(lab.scaling.config, ScalingOptions().config, _SCALING_FIELDS, _SCALING)
    keys |= _non_default_keys(lab.scaling, ScalingOptions(), _SCALING_KEYS, _SCALING)
    return keys | _non_default_keys(lab, LabOptions(lab.view, lab.settings, ties=lab.ties), _DERIVED_LAB_KEYS, "lab_")


def write_query(link: Link) -> str:
    """Write a link's query string, which contains only known keys and may exceed `MAX_QUERY_LENGTH`."""
    keys: dict[str, str] = {}
    if link.view.scene != options.TOUR:  # the tour has a fixed run
        for prefix, spec in zip(("", _SECOND_RUN), link.moment.runs, strict=False):
            keys |= _run_spec_keys(spec, prefix, link.moment.runs[0].config if prefix else Config())
        keys["t"] = str(link.moment.t)
    keys |= _non_default_keys(link.view, View(), _VIEW_KEYS) | _lab_keys(link.lab)
    if link.names_lab and not _names_lab(link.view, keys):
        keys["lab_view"] = link.lab.view
    return urlencode(keys | {"v": VERSION}, safe=",:")


def with_question(link: Link, ask: str, answer: str) -> Link:
    """Add a teacher's question and answer to a link.

    Raises an InputError if they are invalid, or if they make the link too long to share.
    """
    ask, answer = checked_question(ask, answer)
    bare = replace(link, view=replace(link.view, ask="", answer=""))
    extended = replace(link, view=replace(link.view, ask=ask, answer=answer))
    if ask and (length := len(write_query(extended))) > MAX_QUERY_LENGTH >= len(write_query(bare)):
        raise InputError(
            f"this text makes the link {length:,} characters long, and only {MAX_QUERY_LENGTH:,} are safe; shorten it"
        )
    return extended


def shareable_query(link: Link) -> tuple[str, bool]:
    """Return a query that is short enough to share, and whether it is complete.

    An incomplete query holds only the settings and the options, and shows a notice when it is opened.
    """
    query = write_query(link)
    if len(query) <= MAX_QUERY_LENGTH:
        return query, True
    settings_only = Moment(tuple(RunSpec(spec.config) for spec in link.moment.runs))
    view = replace(link.view, ask="", answer="")
    return write_query(replace(link, moment=settings_only, view=view)) + "&partial=1", False


class _QueryReader:
    """A parser that consumes the keys of a query, and records a notice for each invalid value."""

    def __init__(self, query: str) -> None:
        self.notices: list[str] = []
        self.keys: dict[str, str] = {}
        for key, text in parse_qsl(query, keep_blank_values=True):
            if not _IGNORED_KEYS.fullmatch(key) and self.keys.setdefault(key, text) != text:
                self.notices.append(f"{abbreviate(key)} is given twice, so only its first value was used")

    def take(self, key: str, default: _Value, parse: Callable[[str, str], _Value]) -> _Value:
        """Remove a key and parse its value. Return `default` if the key is missing or the value is invalid."""
        if key in self.keys:
            try:
                return parse(key, self.keys.pop(key))
            except ValueError as error:
                self.notices.append(f"{error}" if str(error).startswith(key) else f"{key}: {error}")
        return default

    def table(self, parsers: dict[str, _Parser], default: Any, prefix: str = "") -> Any:
        """Parse one key for each field in `parsers`, and return a copy of `default` with those values."""
        return replace(default, **{n: self.take(prefix + n, getattr(default, n), p) for n, p in parsers.items()})

    def spec(self, base: Config, prefix: str) -> RunSpec:
        """Parse the keys of one run. Missing settings are taken from `base`."""
        config = base

        def setting(key: str, text: str) -> Config:
            name = key.removeprefix(prefix)
            value = parse_setting(name, text)
            if name == "n" and prefix and value != base.n:
                raise InputError(f"{key} must equal n, because the two runs share their plots")
            check_live_limits({name: value})
            return replace(config, **{name: value})

        for name in FIELDS:
            config = self.take(prefix + name, config, setting)
        population = self.take(prefix + "pop", None, lambda key, text: _population(key, text, config))
        interventions: tuple[Intervention, ...] = self.take(
            prefix + "do", (), lambda _, text: checked_interventions(map(_intervention, text.split(",")), config)
        )
        return RunSpec(config, population, interventions)

    def scaling(self) -> ScalingOptions:
        """Parse the keys of the open question, one at a time, because a value may not fit the earlier ones."""
        scaling = ScalingOptions()

        def changed(key: str, text: str) -> ScalingOptions:
            name = key.removeprefix(_SCALING)
            if name in _SCALING_FIELDS:
                return replace(scaling, config=replace(scaling.config, **{name: parse_setting(name, text)}))
            return replace(scaling, **{name: _SCALING_KEYS[name](key, text)})

        for name in (*_SCALING_FIELDS, *_SCALING_KEYS):
            scaling = self.take(_SCALING + name, scaling, changed)
        return scaling

    def lab_settings(self) -> tuple[Config, ...]:
        """Parse Compare's settings. Their n comes first, because it limits χ."""
        bases = [Config()] * options.LAB_MAX_SETTINGS
        listed: dict[str, int] = {}  # the number of values of each valid key

        def with_values(key: str, text: str) -> list[Config]:
            name, words = key.removeprefix("lab_"), text.split(":")  # a comma may group digits, as in 2,000
            count = whole_number(f"the number of {key}", len(words), 1, len(bases))
            words += words[-1:] * (len(bases) - count)
            changed = [replace(b, **{name: parse_setting(name, word)}) for b, word in zip(bases, words, strict=True)]
            listed[key] = count
            return changed

        for name in _LAB_LISTS:
            bases = self.take(f"lab_{name}", bases, with_values)
        defaults = _lab_settings("lab_set", ",".join(map(_lab_setting_text, LabOptions().settings)), bases)
        settings = self.take("lab_set", defaults, lambda key, text: _lab_settings(key, text, bases))
        for key, count in listed.items():
            if count not in (1, len(settings)):
                self.notices.append(f"{key} must have one value, or one for each of the {len(settings)} settings")
        return settings

    def lab(self) -> LabOptions:
        simple = {name: self.take(f"lab_{name}", getattr(LabOptions(), name), p) for name, p in _LAB_KEYS.items()}
        gain = self.take("lab_gain_seed", Config(), lambda key, text: Config(seed=parse_whole(key, text)))
        bases = [gain] * options.LAB_MAX_SETTINGS
        gain = self.take("lab_gain", gain, lambda key, text: _lab_settings(key, text, bases)[0])
        lab = LabOptions(settings=self.lab_settings(), gain=gain, scaling=self.scaling(), **simple)
        with_derived: LabOptions = self.table(_DERIVED_LAB_KEYS, lab, "lab_")
        return with_derived


def _population(key: str, text: str, config: Config) -> Bits:
    size = config.mu * config.n
    length = math.ceil(math.ceil(size / 8) * 8 / 6)  # whole bytes, at six bits per character
    if not re.fullmatch(r"[\w-]*", text, re.ASCII) or len(text) != length:
        raise InputError(f"{key} does not hold {config.mu} × {config.n} bits; the link may have been truncated")
    octets = np.frombuffer(base64.urlsafe_b64decode(text + "=="), np.uint8)
    return np.unpackbits(octets, count=size).view(np.int8).reshape(config.mu, config.n)


def _intervention(text: str) -> Intervention:
    match text.split(":"):
        case [t, "flip", row, column]:
            return Flip(parse_whole("t", t), parse_whole("row", row), parse_whole("column", column))
        case [t, name, value] if name in CHANGEABLE:
            return Change(parse_whole("t", t), name, parse_setting(name, value))
    raise InputError(f"{abbreviate(text)} must have the form t:flip:row:column or t:setting:value")


def _lab_settings(key: str, text: str, bases: list[Config]) -> tuple[Config, ...]:
    """Parse a list of settings. Each takes its remaining fields from its entry in `bases`."""
    rows = [row.split(":") for row in text.split(",")]
    if len(rows) > options.LAB_MAX_SETTINGS or any(len(row) not in (4, 6) for row in rows):
        raise InputError(
            f"{key} must list at most {options.LAB_MAX_SETTINGS} settings, "
            "each in the form mu:chi:p_c:tie_breaker[:crossover:mutation]"
        )
    return tuple(
        replace(base, **{name: parse_setting(name, word) for name, word in zip(_LAB_FIELDS, row, strict=False)})
        for base, row in zip(bases, rows, strict=False)
    )


def read_link(text: str) -> Link:
    """Parse a URL, a Binder launch link or a bare query.

    Any text gives a usable Link. Problems are reported in its `notices`.
    """
    if len(text) > _MAX_READ_LENGTH:
        return Link(notices=(f"the link is longer than {_MAX_READ_LENGTH:,} characters",))
    query = _query_of(text.strip())
    reader = _QueryReader(_query_of(dict(parse_qsl(query)).get("urlpath", "?" + query)))
    given = frozenset(reader.keys)
    if reader.take("v", VERSION, _whole(1, 10**6)) > VERSION:
        reader.notices.append("v shows that a newer version of lo_viz made this link, so you may need to update")
    if reader.take("partial", False, _switch):
        reader.notices.append("the run was too big for a link, so only its settings were shared; ask for the saved run")
    runs = [reader.spec(Config(), "")]
    if any(key.startswith(_SECOND_RUN) for key in reader.keys):
        runs.append(reader.spec(runs[0].config, _SECOND_RUN))
    moment = Moment(tuple(runs), reader.take("t", 0, _whole(0, MAX_T)))
    view, lab = reader.table(_VIEW_KEYS, View()), reader.lab()
    if view.answer and "ask" not in given:
        reader.notices.append("answer needs a question, which goes in the key ask")
    if not view.ask:
        view = replace(view, answer="")
    reader.notices += [f"{abbreviate(key)} is not a known key" for key in list(reader.keys)[:5]]
    return Link(moment, view, lab, tuple(reader.notices), given, _names_lab(view, given))


def _query_of(text: str) -> str:
    """Extract the query string from a URL or a bare query."""
    address, mark, query = text.partition("#")[0].partition("?")
    if "=" in address:  # a bare query, in which a "?" is part of a value
        return address + mark + query
    return query if mark or "/" in address else address
