"""The query string of a link, both ways. docs/formats.md lists the keys."""

from __future__ import annotations

import base64
import math
import re
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from typing import Any, TypeVar
from urllib.parse import parse_qsl, urlencode

import numpy as np

from ..experiments.claims import CLAIMS
from ..experiments.measures import MEASURES
from ..experiments.sweeps import DEFAULT_VALUES
from ..model.arrays import Bits
from ..model.config import FIELDS, Config, abbreviate, one_of, whole_number
from ..model.errors import InputError
from ..model.interventions import CHANGEABLE, MAX_T, Change, Flip, Intervention, checked_interventions
from ..model.rules import TIE_BREAKERS
from . import options
from .moment import Moment, RunSpec, check_live_limits, refuse_code, stored_settings
from .numbers import format_setting, parse_real, parse_setting, parse_whole
from .options import LabOptions, View

VERSION = 1
LONGEST_QUERY = 2_000  # what mail programs, chats and proxies pass on whole
_LONGEST_READ = 60_000
_NOT_OURS = re.compile(r"token|theme|template|utm_\w+|fbclid|gclid|_xsrf|redirects")
_UNWRITABLE = re.compile("[\x00-\x1f\x7f\ud800-\udfff\ufffe\uffff]")  # in a link, or in an SVG file
_RIVAL = "b_"
_LAB_FIELDS = ("mu", "chi", "p_c", "tie_breaker", "crossover", "mutation")  # the last two may be left out
_Value = TypeVar("_Value")
_Parser = Callable[[str, str], Any]


@dataclass(frozen=True, eq=False)
class Link:
    """`notices` names what could not be used; a default stands in for each such value."""

    moment: Moment = field(default_factory=Moment)
    view: View = field(default_factory=View)
    lab: LabOptions = field(default_factory=LabOptions)
    notices: tuple[str, ...] = ()
    given: frozenset[str] = frozenset()  # the keys that the text had


def _choice(allowed: tuple[str, ...]) -> _Parser:
    return lambda key, text: one_of(key, text, allowed)


def _choices(allowed: tuple[str, ...]) -> _Parser:
    return lambda key, text: tuple(dict.fromkeys(one_of(key, word, allowed) for word in text.split(",")))


def _whole(low: int, high: int) -> _Parser:
    return lambda key, text: whole_number(key, parse_whole(key, text), low, high)


def _switch(key: str, text: str) -> bool:
    return one_of(key, text, ("0", "1")) == "1"


def _values(key: str, text: str) -> tuple[float, ...]:
    whole_number(f"the number of {key}", text.count(",") + 1, 1, options.LAB_MOST_VALUES)
    return tuple(parse_real(key, word) for word in text.split(","))


def _own_words(key: str, text: str) -> str:
    """A teacher's question or answer as one line of plain text. `key` is "ask" or "answer"."""
    words = " ".join(_UNWRITABLE.sub(" ", text).split())
    most = options.MOST_CHARACTERS[key]
    if len(words) > most:
        name = "question" if key == "ask" else key
        raise InputError(f"the {name} has {len(words):,} characters, and a link holds at most {most}")
    return words


def checked_question(ask: str, answer: str) -> tuple[str, str]:
    if not isinstance(ask, str) or not isinstance(answer, str):
        raise InputError("the question and its answer must be text")
    ask, answer = _own_words("ask", ask), _own_words("answer", answer)
    if answer and not ask:
        raise InputError("the answer needs a question")
    return ask, answer


_VIEW_KEYS: dict[str, _Parser] = {
    "tab": _choice(options.TABS),
    "speed": _choice(options.SPEEDS),
    "differences": _switch,
    "whole_run": _switch,
    "algorithm": _switch,
    "scene": _choice((options.TOUR, options.EXPLORE, *options.SCENES)),
    "stop": _whole(1, options.TOUR_STOPS),
    "hide": _choices(options.HIDEABLE),
    "ask": _own_words,
    "answer": _own_words,
}
_LAB_KEYS: dict[str, _Parser] = {
    "view": _choice(options.LAB_VIEWS),
    "runs": _whole(1, options.LAB_MOST_RUNS),
    "vary": _choice(tuple(DEFAULT_VALUES)),
    "values": _values,
    "measure": _choice(tuple(MEASURES)),
    "ties": _choices(tuple(TIE_BREAKERS)),
    "claim": _whole(1, len(CLAIMS)),
    "guess": _choice(options.GUESSES),
}


def _text(value: object) -> str:
    if isinstance(value, tuple):
        return ",".join(map(_text, value))
    return str(int(value)) if isinstance(value, bool) else format_setting(value)


def _differing(value: object, default: object, names: Any, prefix: str = "") -> dict[str, str]:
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
    refuse_code(config.own_rules)
    names = _LAB_FIELDS[:4] if config.has_default_operators else _LAB_FIELDS
    return ":".join(_text(getattr(config, name)) for name in names)


def write_query(link: Link) -> str:
    """The query string, made from known keys only. It may be longer than LONGEST_QUERY."""
    keys: dict[str, str] = {}
    if link.view.scene != options.TOUR:  # the tour brings its own run
        for prefix, spec in zip(("", _RIVAL), link.moment.runs, strict=False):
            keys |= _run_spec_keys(spec, prefix, link.moment.runs[0].config if prefix else Config())
        keys["t"] = str(link.moment.t)
    keys |= _differing(link.view, View(), _VIEW_KEYS) | _differing(link.lab, LabOptions(), _LAB_KEYS, "lab_")
    if link.lab.settings != LabOptions().settings:
        keys |= {f"lab_{name}": _text(getattr(link.lab.settings[0], name)) for name in ("n", "seed")}
        keys["lab_set"] = ",".join(map(_lab_setting_text, link.lab.settings))
    if replace(link.lab.gain, seed=Config().seed) != LabOptions().gain:
        keys["lab_gain"] = _lab_setting_text(link.lab.gain)
    keys |= _differing(link.lab.gain, Config(), ["seed"], "lab_gain_")
    return urlencode(keys | {"v": VERSION}, safe=",:")


def with_question(link: Link, ask: str, answer: str) -> Link:
    """The link with a teacher's own words, or an InputError that says what to change in them."""
    ask, answer = checked_question(ask, answer)
    bare = replace(link, view=replace(link.view, ask="", answer=""))
    worded = replace(link, view=replace(link.view, ask=ask, answer=answer))
    if ask and (length := len(write_query(worded))) > LONGEST_QUERY >= len(write_query(bare)):
        raise InputError(f"these words make the link {length:,} characters long, and only {LONGEST_QUERY:,} are safe")
    return worded


def shareable_query(link: Link) -> tuple[str, bool]:
    """A query that fits in a link, and whether it is whole. One that is not says so when opened."""
    query = write_query(link)
    if len(query) <= LONGEST_QUERY:
        return query, True
    settings_only = Moment(tuple(RunSpec(spec.config) for spec in link.moment.runs))
    view = replace(link.view, ask="", answer="")
    return write_query(replace(link, moment=settings_only, view=view)) + "&partial=1", False


class _Reader:
    """Takes keys out of a query, and notes each value that it cannot use."""

    def __init__(self, query: str) -> None:
        self.notices: list[str] = []
        self.keys: dict[str, str] = {}
        for key, text in parse_qsl(query, keep_blank_values=True):
            if not _NOT_OURS.fullmatch(key) and self.keys.setdefault(key, text) != text:
                self.notices.append(f"{abbreviate(key)} is given twice; the first value counts")

    def take(self, key: str, default: _Value, parse: Callable[[str, str], _Value]) -> _Value:
        if key in self.keys:
            try:
                return parse(key, self.keys.pop(key))
            except ValueError as error:
                self.notices.append(f"{error}" if str(error).startswith(key) else f"{key}: {error}")
        return default

    def table(self, parsers: dict[str, _Parser], default: Any, prefix: str = "") -> Any:
        return replace(default, **{n: self.take(prefix + n, getattr(default, n), p) for n, p in parsers.items()})

    def spec(self, base: Config, prefix: str) -> RunSpec:
        config = base

        def setting(key: str, text: str) -> Config:
            name = key.removeprefix(prefix)
            value = parse_setting(name, text)
            if name == "n" and prefix and value != base.n:
                raise InputError(f"{key} must equal n, as both runs share their plots")
            check_live_limits({name: value})
            return replace(config, **{name: value})

        for name in FIELDS:
            config = self.take(prefix + name, config, setting)
        population = self.take(prefix + "pop", None, lambda _, text: _population(text, config))
        interventions: tuple[Intervention, ...] = self.take(
            prefix + "do", (), lambda _, text: checked_interventions(map(_intervention, text.split(",")), config)
        )
        return RunSpec(config, population, interventions)

    def lab(self) -> LabOptions:
        lab: LabOptions = self.table(_LAB_KEYS, LabOptions(), "lab_")
        shared = Config()
        shared = self.take("lab_n", shared, lambda key, text: replace(shared, n=parse_whole(key, text)))
        shared = self.take("lab_seed", shared, lambda key, text: replace(shared, seed=parse_whole(key, text)))
        defaults = tuple(replace(config, n=shared.n, seed=shared.seed) for config in lab.settings)
        seeded = self.take("lab_gain_seed", lab.gain, lambda key, text: Config(seed=parse_whole(key, text)))
        lab = replace(lab, gain=self.take("lab_gain", seeded, lambda _, text: _lab_settings(text, seeded)[0]))
        return replace(lab, settings=self.take("lab_set", defaults, lambda _, text: _lab_settings(text, shared)))


def _population(text: str, config: Config) -> Bits:
    size = config.mu * config.n
    letters = math.ceil(math.ceil(size / 8) * 8 / 6)  # whole bytes, at six bits to a letter
    if not re.fullmatch(r"[\w-]*", text, re.ASCII) or len(text) != letters:
        raise InputError(f"it does not hold {config.mu} × {config.n} bits; the link may have been cut short")
    octets = np.frombuffer(base64.urlsafe_b64decode(text + "=="), np.uint8)
    return np.unpackbits(octets, count=size).view(np.int8).reshape(config.mu, config.n)


def _intervention(text: str) -> Intervention:
    match text.split(":"):
        case [t, "flip", row, column]:
            return Flip(parse_whole("t", t), parse_whole("row", row), parse_whole("column", column))
        case [t, name, value] if name in CHANGEABLE:
            return Change(parse_whole("t", t), name, parse_setting(name, value))
    raise InputError(f"{abbreviate(text)} is neither t:flip:row:column nor t:setting:value")


def _lab_settings(text: str, shared: Config) -> tuple[Config, ...]:
    rows = [row.split(":") for row in text.split(",")]
    if len(rows) > options.LAB_MOST_SETTINGS or any(len(row) not in (4, 6) for row in rows):
        raise InputError(
            f"it must list up to {options.LAB_MOST_SETTINGS} of mu:chi:p_c:tie_breaker[:crossover:mutation]"
        )
    return tuple(
        replace(shared, **{name: parse_setting(name, word) for name, word in zip(_LAB_FIELDS, row, strict=False)})
        for row in rows
    )


def read_link(text: str) -> Link:
    """Read a URL, a Binder launch link or a bare query. Any text gives a usable Link."""
    if len(text) > _LONGEST_READ:
        return Link(notices=(f"the link is longer than {_LONGEST_READ:,} characters",))
    query = _query_of(text.strip())
    reader = _Reader(_query_of(dict(parse_qsl(query)).get("urlpath", "?" + query)))
    given = frozenset(reader.keys)
    if reader.take("v", VERSION, _whole(1, 10**6)) > VERSION:
        reader.notices.append("v says that a newer lo_viz made this link; update to see all of it")
    if reader.take("partial", False, _switch):
        reader.notices.append("the moment was too big for a link, so these are only its settings; ask for the file")
    runs = [reader.spec(Config(), "")]
    if any(key.startswith(_RIVAL) for key in reader.keys):
        runs.append(reader.spec(runs[0].config, _RIVAL))
    moment = Moment(tuple(runs), reader.take("t", 0, _whole(0, MAX_T)))
    view, lab = reader.table(_VIEW_KEYS, View()), reader.lab()
    if view.answer and "ask" not in given:
        reader.notices.append("answer needs a question, given as ask")
    if not view.ask:
        view = replace(view, answer="")
    reader.notices += [f"{abbreviate(key)} is not a known key" for key in list(reader.keys)[:5]]
    return Link(moment, view, lab, tuple(reader.notices), given)


def _query_of(text: str) -> str:
    address, mark, query = text.partition("#")[0].partition("?")
    if "=" in address:  # a bare query, in which a "?" is part of a value
        return address + mark + query
    return query if mark or "/" in address else address
