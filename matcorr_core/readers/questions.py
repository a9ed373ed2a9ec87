"""What the reader asks when a file can be read in more than one way."""

from collections.abc import Callable, Mapping, Sequence

from matcorr_core.errors import InputError
from matcorr_core.text import listing

_MOST_CHOICES_NAMED = 5


class Question(InputError):
    """Bad or ambiguous input that one keyword settles, so that a page can ask and a command can name its flag.

    Attributes
    ----------
    cause : str
        The place and what is unclear there.
    keyword : str
        The keyword of `read_panel` that settles it.
    choices : tuple of str
        Its possible values, the likeliest first.
    file : str
        The file that the answer is for; empty if it is for all of them.
    remedy : str
        The words that lead up to the keyword.
    """

    def __init__(
        self, cause: str, keyword: str, choices: Sequence[str], remedy: str = "Say which with", file: str = ""
    ) -> None:
        self.cause, self.keyword, self.choices, self.remedy, self.file = cause, keyword, tuple(choices), remedy, file
        super().__init__(self.worded(self._as_keyword))

    def about(self, file: str) -> "Question":
        """The same question, for one file of several."""
        return Question(self.cause, self.keyword, self.choices, self.remedy, file)

    def worded(self, setting: Callable[[str], str]) -> str:
        """The whole message, with each choice spelled by ``setting``."""
        return f"{self.cause} {self.remedy} {' or '.join(map(setting, self.choices[:_MOST_CHOICES_NAMED]))}."

    def _as_keyword(self, choice: str) -> str:
        return f"per_file={ {self.file: {self.keyword: choice}} }" if self.file else f"{self.keyword}={choice!r}"


class LabelQuestion(InputError):
    """Series that name no industry, such as tickers. ``labels`` settles it.

    Attributes
    ----------
    series : mapping of str to str
        Each series' name, and its country where the file tells.
    """

    def __init__(self, file: str, series: Mapping[str, str]) -> None:
        self.file, self.series = file, dict(series)
        self.cause = f"{file} names no industry for {listing(series)}."
        first, country = next(iter(series.items()))
        self.example = (first, country or "COUNTRY", "INDUSTRY")
        super().__init__(
            f"{self.cause} Give the series to use a country and an industry, "
            f"as in labels={{{first!r}: {self.example[1:]!r}}}."
        )
