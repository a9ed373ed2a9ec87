"""The record of how one file was read."""

from collections.abc import Iterable
from dataclasses import dataclass, field

_UNIT_WORDS = {"percent": "in percent", "decimal": "as decimals"}


@dataclass(frozen=True)
class Guess:
    """The value that a keyword took, detected or given, and the others that this file allows."""

    value: str
    choices: tuple[str, ...] = ()


@dataclass
class Preview:
    """The top of a table as it was written, and what was made of each column so far.

    Attributes
    ----------
    place : str
        The file, and the sheet if there is one.
    rows : dict of int to list of str
        The header and the first rows, by their number in the file.
    names : list of str
        For each column, the name by which a keyword can pick it.
    roles : dict of int to str
        By column: a role such as ``date`` or ``country``, or ``levels``, ``percent`` or ``decimal`` for the values
        (``value`` while that is open). A column that is not used has none.
    dates : int
        How many different dates the whole table has.
    is_turned : bool
        Whether the file's rows are shown as columns, because its dates run along a row.
    """

    place: str
    rows: dict[int, list[str]]
    names: list[str]
    roles: dict[int, str]
    dates: int
    is_turned: bool = False


@dataclass
class FileReport:
    """What was decided about a file, by the keyword that overrides it, and what was converted or left out."""

    name: str
    guesses: dict[str, Guess] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)
    sheets: tuple[str, ...] = ()
    frequencies: set[str] = field(default_factory=set)
    #: The country and industry of each series that goes by a name or a ticker.
    series: dict[str, tuple[str, str]] = field(default_factory=dict)
    previews: list[Preview] = field(default_factory=list)

    def guess(self, keyword: str, value: str, choices: Iterable[str] = ()) -> None:
        """Record a decision. Tables of one file that were read differently are listed together."""
        earlier = self.guesses.get(keyword)
        if earlier and value not in earlier.value.split(", "):
            value = f"{earlier.value}, {value}"
        elif earlier:
            return
        self.guesses[keyword] = Guess(value, tuple(choices))

    def note(self, text: str) -> None:
        """Record, once, something that the user should know."""
        if text not in self.notes:
            self.notes.append(text)

    @property
    def summary(self) -> str:
        """The layout and what the numbers are, such as ``Monthly returns in percent, wide layout.``"""
        value = {keyword: guess.value for keyword, guess in self.guesses.items()}
        kinds = value["values"].split(", ")
        units = [_UNIT_WORDS[unit] for unit in value["unit"].split(", ")] if "unit" in value else []
        returns = [kind.replace("-", " ") for kind in kinds if kind != "levels"]
        measures = ["index levels or prices"] if "levels" in kinds else []
        if returns:
            measures.append(f"{' and '.join(returns)} {' and '.join(units)}".strip())
        frequencies = " and ".join(sorted(self.frequencies)).capitalize()
        return f"{frequencies} {', and '.join(measures)}, {value['layout']} layout."
