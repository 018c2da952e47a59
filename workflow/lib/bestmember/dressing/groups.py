"""Members that can be told apart, such as those of different models."""

import numpy as np

from bestmember.blocks.block import Block
from bestmember.dressing.options import Options
from bestmember.errors import InputError

MOST_GROUPS = 20


def group_numbers(size: int, options: Options) -> np.ndarray:
    """The number of each member's group."""
    labels = range(size) if options.groups == "each" else options.groups or [0] * size
    if len(labels) != size:
        raise InputError(f"`groups` names {len(labels)} members, and the forecasts have {size}.")
    numbers = {label: number for number, label in enumerate(dict.fromkeys(labels))}
    if len(numbers) > MOST_GROUPS:
        raise InputError(
            f"{len(numbers)} groups are too many to weigh; the limit is {MOST_GROUPS}."
        )
    return np.array([numbers[label] for label in labels])


def group_members(
    block: Block, options: Options, fitted: int | None = None
) -> tuple[np.ndarray, np.ndarray]:
    """The members with the best guess after them, and the number of each one's group.

    There must be as many groups as a model was `fitted` on.
    """
    forecast, group = block.forecast, group_numbers(block.forecast.shape[1], options)
    if block.best_guess is not None:
        forecast = np.concatenate([forecast, block.best_guess[:, None]], 1)
        group = np.append(group, group.max() + 1)
    if fitted not in (None, group.max() + 1):
        raise InputError(
            f"The model weighs {fitted} groups of members, and these forecasts have "
            f"{group.max() + 1}. They need a best guess exactly if the training forecasts had one."
        )
    return forecast, group
