"""The public figures. Matplotlib is loaded only when one is drawn."""

from collections.abc import Sequence
from numbers import Integral
from typing import TYPE_CHECKING

from numpy.typing import ArrayLike

from ..data import Dataset
from ..denoising import Result
from ..errors import InputError
from ..verdict import as_dataset, laid_over, method_of
from .summary import listed

if TYPE_CHECKING:
    from matplotlib.figure import Figure

Response = str | int | tuple[int, int]


def plot(
    dataset: Dataset | ArrayLike,
    *results: Result | Dataset,
    response: Response | list[Response] | None = None,
) -> "Figure":
    """Draw responses before and after the filters, with any uncertainty, as a Matplotlib figure.

    A notebook shows it, and its `savefig` writes it.

    Parameters
    ----------
    dataset, results
        The raw data, and what `denoise` made of it or `read` gave of a stored result.
    response
        One of `dataset.labels`, its index there, the indices (output, input), or a list of such.
        The default is four responses, from the strongest to the weakest.

    Examples
    --------
    >>> len(prank.plot(dataset, prank.denoise(dataset), response=(0, 1)).axes)
    2
    """
    from .plots import before_after

    raw, named = as_dataset(dataset, results), dict[str, Dataset]()
    for k, result in enumerate(results):
        filtered, name = laid_over(raw, result), method_of(result)
        run = list(map(method_of, results[: k + 1])).count(name)
        named[f"{name} (run {run})" if run > 1 else name] = filtered
    wanted: Sequence = response if isinstance(response, list) else [response]
    return before_after(raw, named, pairs=[_pair(raw, each) for each in wanted if each is not None])


def plot_ranks(result: Result) -> "Figure":
    """Draw the singular values of each stage, with the kept ones and e15's noise floor.

    Of a stage with several matrices, the strongest is shown.

    Examples
    --------
    >>> prank.plot_ranks(prank.denoise(frfs, "prf", prf=prank.Rank(6))).axes[0].get_title()
    'PRF: prf stage, rank 6'
    """
    from .plots import rank_selections

    if not isinstance(result, Result) or not result.stages:
        raise InputError("That has no singular values. Give a result of prank.denoise, as by prf.")
    return rank_selections({result.method: result.stages})


def _pair(dataset: Dataset, response: Response) -> tuple[int, int]:
    """Find the output and the input of a response. A label may lack its input, if it has one."""
    if isinstance(response, Integral) and -len(dataset.pairs) <= int(response) < len(dataset.pairs):
        return dataset.pairs[response]
    for pair, label in zip(dataset.pairs, dataset.labels, strict=True):
        names = [pair, label]
        if len(dataset.inputs) == 1:
            names.append(dataset.outputs[pair[0]].label)
        if isinstance(response, str | tuple) and response in names:
            return pair
    raise InputError(
        f"There is no response {response!r}. Give an index below {len(dataset.pairs)}, a measured "
        f"(output, input), or one of the labels {listed(dataset.labels, 6)}."
    )
