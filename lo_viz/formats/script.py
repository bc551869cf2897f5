"""Export of a moment as a Python script."""

from __future__ import annotations

from .moment import Moment
from .saved import bit_strings


def python_lines(moment: Moment) -> str:
    """The source code of a script that recreates the runs and advances them to the moment's step."""
    kinds = {type(item).__name__ for spec in moment.runs for item in spec.interventions}
    lines = [f"from lo_viz import {', '.join(sorted({'Config', 'Simulation', *kinds}))}"]
    for name, spec in zip(("sim", "rival"), moment.runs, strict=False):
        spec.check_storable()
        lines += ["", f"config = {spec.config!r}"]
        arguments = "config"
        if spec.population is not None:
            lines += ["rows = [", *(f'    "{row}",' for row in bit_strings(spec.population)), "]"]
            arguments += ", population=[[int(bit) for bit in row] for row in rows]"
        if spec.interventions:
            lines += ["interventions = [", *(f"    {item!r}," for item in spec.interventions), "]"]
            arguments += ", interventions=interventions"
        lines += [f"{name} = Simulation({arguments})", f"{name}.seek({moment.t})"]
    return "\n".join(lines) + "\n"
