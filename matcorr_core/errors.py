"""What matcorr raises and warns with. Every message names the cause and the remedy."""


class InputError(ValueError):
    """The data or a setting cannot be used. The message is written for the user, as plain text."""


class MatcorrWarning(UserWarning):
    """A result was produced, with a caveat. The same text is in the result's ``notes``."""


class WhiteningWarning(MatcorrWarning):
    """The whitening that was asked for could not be estimated, so none was used."""
