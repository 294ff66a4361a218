"""Words for messages. Places go by frequency and label if there is a dataset, else by index."""

from .dataset import LINE_NUMBERS, ORDERS, Dataset, Pair
from .places import Place


def name_lines(
    dataset: Dataset | None, *lines: int, digits: int = 6, pair: Pair | None = None
) -> Place:
    """Name one line, or the band between two. `pair` is the response in which to look there."""
    ends, label = (int(lines[0]), int(lines[-1])), dataset.label(*pair) if dataset and pair else ""
    if dataset is None or dataset.axis_unit == LINE_NUMBERS:
        words = f"lines {lines[0]} to {lines[1]}" if len(lines) > 1 else f"line {lines[0]}"
        return Place(words, ends, None, pair, label)
    values = " to ".join(f"{dataset.hertz[line]:.{digits}g}" for line in lines)
    words = f"order {values}" if dataset.axis_unit == ORDERS else f"{values} Hz"
    low, high = dataset.hertz[list(ends)].tolist()
    return Place(words, ends, (low, high), pair, label)


def name_response(dataset: Dataset | None, pair: tuple[int, int]) -> str:
    return (dataset and dataset.label(*pair)) or str(pair)


def and_more(count: int, text: str = " and {} more") -> str:
    """Return the `text` with the `count` of what a list leaves out, or nothing if it is whole."""
    return text.format(count) if count > 0 else ""
