"""Words for messages. Places go by frequency and label if there is a dataset, else by index."""

from .dataset import LINE_NUMBERS, ORDERS, Dataset


def name_lines(dataset: Dataset | None, *lines: int, digits: int = 6) -> str:
    """Name one line, or the band between two."""
    if dataset is None or dataset.axis_unit == LINE_NUMBERS:
        return f"lines {lines[0]} to {lines[1]}" if len(lines) > 1 else f"line {lines[0]}"
    values = " to ".join(f"{dataset.hertz[line]:.{digits}g}" for line in lines)
    return f"order {values}" if dataset.axis_unit == ORDERS else f"{values} Hz"


def name_response(dataset: Dataset | None, pair: tuple[int, int]) -> str:
    return (dataset and dataset.label(*pair)) or str(pair)


def and_more(count: int, text: str = " and {} more") -> str:
    """Return the `text` with the `count` of what a list leaves out, or nothing if it is whole."""
    return text.format(count) if count > 0 else ""
