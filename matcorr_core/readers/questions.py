"""What the reader asks when a file can be read in more than one way."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any

from matcorr_core.errors import InputError
from matcorr_core.readers.options import FileOptions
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
    columns : tuple of str
        For the keyword ``columns``: the columns that the answer is for.
    otherwise : Question or None
        Another way out, such as leaving out the sheet.
    """

    def __init__(
        self,
        cause: str,
        keyword: str,
        choices: Sequence[str],
        remedy: str = "Say which with",
        file: str = "",
        *,
        columns: Sequence[str] = (),
        otherwise: "Question | None" = None,
    ) -> None:
        self.cause, self.keyword, self.choices, self.remedy, self.file = cause, keyword, tuple(choices), remedy, file
        self.columns, self.otherwise = tuple(columns), otherwise
        super().__init__(self.worded(_as_keyword))

    def about(self, file: str) -> "Question":
        """The same question, for one file of several."""
        otherwise = self.otherwise and self.otherwise.about(file)
        return Question(
            self.cause, self.keyword, self.choices, self.remedy, file, columns=self.columns, otherwise=otherwise
        )

    def or_else(self, other: "Question") -> "Question":
        """The same question, with one more way out."""
        otherwise = self.otherwise.or_else(other) if self.otherwise else other
        return Question(
            self.cause, self.keyword, self.choices, self.remedy, self.file, columns=self.columns, otherwise=otherwise
        )

    def worded(self, setting: Callable[["Question", str], str]) -> str:
        """The whole message, with each choice spelled by ``setting``."""
        choices = " or ".join(setting(self, choice) for choice in self.choices[:_MOST_CHOICES_NAMED])
        otherwise = self.otherwise.worded(setting) if self.otherwise else ""
        return " ".join(filter(None, [self.cause, self.remedy, f"{choices}.", otherwise]))

    def answer(self, choice: str, options: FileOptions) -> dict[str, Any]:
        """The keyword and its new value under ``choice``. Earlier answers under the same keyword are kept."""
        if self.keyword == "columns":
            return {"columns": {**options.columns, **dict.fromkeys(self.columns, choice)}}
        if self.keyword in ("missing", "skip_sheets"):
            return {self.keyword: [*getattr(options, self.keyword), choice]}
        return {self.keyword: choice}


def _as_keyword(question: Question, choice: str) -> str:
    value = dict.fromkeys(question.columns, choice) if question.columns else choice
    if question.file:
        return f"per_file={ {question.file: {question.keyword: value}} }"
    return f"{question.keyword}={value!r}"


class LabelQuestion(InputError):
    """Stocks that name no industry, and cannot be one market's industries themselves. ``labels`` settles it.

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
            f"as in labels={{{first!r}: {self.example[1:]!r}}}, or a table of them as labels='labels.csv'."
        )
