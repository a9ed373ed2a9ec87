"""What matcorr raises and warns with. Every message names the cause and the remedy."""


class InputError(ValueError):
    """The data or a setting cannot be used. The message names the place, the cause and the remedy, as plain text.

    Examples
    --------
    >>> import matcorr_core as mc
    >>> try:
    ...     mc.Panel.from_array([[[0.01, 0.02]]]).group("Emerging")
    ... except mc.InputError as error:
    ...     print(error)
    There is no group called Emerging. The data has no groups.
    """


class MatcorrWarning(UserWarning):
    """A result was produced, with a caveat. The same text is in the result's ``notes``.

    Examples
    --------
    To have every caveat raised as an error:

    >>> import matcorr_core as mc
    >>> import warnings
    >>> with warnings.catch_warnings():
    ...     warnings.simplefilter("error", mc.MatcorrWarning)
    """


class WhiteningWarning(MatcorrWarning):
    """The whitening that was asked for could not be estimated, so none was used."""
