"""The table of rank rules, by which the command line and the config spell them."""

from collections.abc import Mapping
from dataclasses import dataclass, fields
from typing import Any, get_type_hints

from .. import core
from ..core import Selector
from ..errors import InputError


@dataclass(frozen=True)
class Rule:
    """A dataclass of `Selector`, and an `example` of its first field for the help.

    That field is spelt by the rule's name, as in e15:0.1 or {e15: 0.1}. Further ones are options.
    """

    selector: Any
    example: float

    @property
    def types(self) -> dict[str, type]:
        """The type of each field, in their order."""
        hints = get_type_hints(self.selector)
        return {each.name: hints[each.name] for each in fields(self.selector)}


RULES = {
    "rank": Rule(core.Rank, 4),
    "e15": Rule(core.E15, 0.1),
    "threshold": Rule(core.Threshold, 0.4),
    "relative": Rule(core.Relative, 0.02),
}


def selector_of(setting: Mapping[str, Any]) -> Selector:
    """Build the rule that a `setting` such as {"relative": 0.02, "cumulative": True} spells.

    A value may be text, or None for the rule's default.
    """
    for name in setting.keys() & RULES.keys():
        (first, kind), *options = RULES[name].types.items()
        given = {key: value for key, value in setting.items() if key != name}
        if given.keys() <= dict(options).keys():
            if setting[name] is not None:
                given[first] = kind(setting[name])
            return RULES[name].selector(**given)
    examples = ", ".join(f"{{{name}: {rule.example}}}" for name, rule in RULES.items())
    raise InputError(f"give one of {examples}.")
