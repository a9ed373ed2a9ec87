"""A short Python script that reproduces a result with the public library alone.

A user's text enters a script only through ``repr``, so it can never be anything but a string.
"""

from dataclasses import dataclass
from typing import Any

import numpy as np

from matcorr_core.document.provenance import SIMULATED, Provenance
from matcorr_core.panel import Panel

#: Without this, printing a Chinese label into a Windows pipe ends the script.
_UTF8_OUTPUT = ('if hasattr(sys.stdout, "reconfigure"):', '    sys.stdout.reconfigure(encoding="utf-8")')


@dataclass(frozen=True)
class Script:
    """The text, and the study file that it reads. ``prefix``, such as ``history-``, starts both names."""

    text: str
    study_name: str
    prefix: str = ""

    @classmethod
    def of(cls, panel: Panel, parts: dict[str, Panel], *body: str, prefix: str = "") -> "Script":
        """Open the study of ``panel``, cut each of ``parts`` out of it into a variable, and go on with ``body``."""
        study = Provenance.of(panel).file_name(f"{prefix}study", "matcorr")
        label = f" {SIMULATED}." if panel.simulated else ""
        opening = f'"""Reproduces a matcorr result. Run it beside {study}.{label}"""'
        cutting = [f"panel = mc.read_study({study!r})"]
        imports = ["import sys"]
        for variable, part in parts.items():
            blanking = _blanking(variable, part, panel)
            cutting += [_selection(variable, part, panel), *blanking]
            if blanking:
                imports = ["import dataclasses", "import sys"]
        blocks = [opening], imports, ["import matcorr_core as mc"], _UTF8_OUTPUT, cutting, body
        return cls("\n\n".join("\n".join(block) for block in blocks) + "\n", study, prefix)

    @property
    def name(self) -> str:
        """The script's file name."""
        return f"{self.prefix}reproduce.py"


def call(function: str, arguments: str, options: dict[str, Any]) -> str:
    """A call as Python, on as few lines as fit. ``arguments`` is code; ``options`` are values."""
    items = [arguments] if arguments else []
    items += [f"{name}={value!r}" for name, value in options.items()]
    joined = ", ".join(items)
    if len(function) + len(joined) <= 98:
        return f"{function}({joined})"
    if len(joined) <= 106:
        return f"{function}(\n    {joined}\n)"
    return "".join([f"{function}(\n", *(f"    {item},\n" for item in items), ")"])


def _selection(variable: str, part: Panel, panel: Panel) -> str:
    """The shortest call that cuts ``part`` out of ``panel``."""
    options: dict[str, Any] = {}
    if panel.groups.get(part.name) == part.countries:
        start = f"panel.group({part.name!r})"
    else:
        start = "panel"
        if part.name:
            options["name"] = part.name
        if part.countries != panel.countries:
            options["countries"] = list(part.countries)
    if part.industries != panel.industries:
        options["industries"] = list(part.industries)
    if len(part.dates) != len(panel.dates):
        options |= {"start": part.period_labels[0], "end": part.period_labels[-1]}
    return call(f"{variable} = {start}.select", "", options) if options else f"{variable} = {start}"


def _blanking(variable: str, part: Panel, panel: Panel) -> list[str]:
    """Lines that leave out the constant series which the analysis left out of ``part``."""
    whole = panel.select(countries=part.countries, industries=part.industries, periods=panel.dates.isin(part.dates))
    constant = np.nanmax(whole.values, axis=2, initial=-np.inf) == np.nanmin(whole.values, axis=2, initial=np.inf)
    countries, industries = np.nonzero(constant & ~part.observed.any(axis=2))
    if not len(countries):
        return []
    return [
        f"values = {variable}.values.copy()",
        f'values[{countries.tolist()}, {industries.tolist()}] = float("nan")  # These series never move.',
        f"{variable} = dataclasses.replace({variable}, values=values)",
    ]
