"""Sort members into groups that can be told apart, such as those of different forecast models."""

import numpy as np

from bestmember.blocks.block import Block
from bestmember.dressing.options import Options
from bestmember.errors import InputError

MOST_GROUPS = 20


def group_numbers(size: int, options: Options) -> np.ndarray:
    """Return the group of each of `size` members as a number from 0, by `options.groups`.

    Without that option all members are in group 0. `InputError` is raised if it names another
    number of members, or more than `MOST_GROUPS` groups.
    """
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
    """Return a block's members `(init, member, space)`, and the number of each one's group.

    Any best guess is added as a last member, in a group of its own. `fitted` is the number of
    groups in a model, and `InputError` is raised if the block has another number.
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
