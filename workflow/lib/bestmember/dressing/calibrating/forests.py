"""Forests of regression trees, grown by scikit-learn and then kept and applied as plain arrays."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numba import njit

from bestmember.errors import InputError
from bestmember.util.threads import thread_count

_MOST_LEAVES = 1000  # roughly, for each tree, which keeps a model small


@dataclass(frozen=True)
class Forests:
    """Several forests with equally many trees, whose nodes lie end to end in the same arrays."""

    #: The first node of each tree, `(forest, tree)`.
    roots: np.ndarray
    #: The feature on which each node splits, or −1 for a leaf.
    feature: np.ndarray
    #: A split's threshold, or a leaf's prediction.
    value: np.ndarray
    #: The next nodes `(node, 2)`: for a feature up to the threshold, and for one above it.
    children: np.ndarray

    @classmethod
    def grow(
        cls, samples: Sequence[tuple[np.ndarray, np.ndarray]], trees: int, least_leaf: int
    ) -> "Forests":
        """Grow a forest of extremely randomised trees (Geurts et al. 2006) on each sample.

        A sample is the features `(case, feature)` and the target `(case,)`. A leaf holds at least
        `least_leaf` cases, and more if a sample is large. Threads do not change the result.
        """
        from sklearn.ensemble import ExtraTreesRegressor  # slow to import; only a fit needs it

        grown = []
        for seed, (features, target) in enumerate(samples):
            forest = ExtraTreesRegressor(
                trees,
                min_samples_leaf=int(least_leaf * max(1, len(target) / (10 * _MOST_LEAVES))),
                max_features=0.5,
                random_state=seed,
                n_jobs=thread_count(),
            )
            grown += [each.tree_ for each in forest.fit(features, target).estimators_]
        sizes = [tree.node_count for tree in grown]
        roots = np.cumsum([0, *sizes[:-1]])
        children = np.vstack([np.c_[tree.children_left, tree.children_right] for tree in grown])
        leaf = children[:, 0] < 0
        thresholds, means = (
            np.concatenate([getattr(tree, name).ravel() for tree in grown])
            for name in ("threshold", "value")
        )
        return cls(
            roots.reshape(len(samples), trees).astype(np.int32),
            np.where(leaf, -1, np.concatenate([tree.feature for tree in grown])).astype(np.int16),
            np.where(leaf, means, thresholds),
            np.where(leaf[:, None], 0, children + roots.repeat(sizes)[:, None]).astype(np.int32),
        )

    def check(self, features: int) -> None:
        """Raise `InputError` if stored trees have a loop, a stray node or an unknown feature.

        `features` is the number of features that they will be given.
        """
        nodes = np.arange(len(self.feature))[:, None]
        onward = (self.children > nodes) & (self.children < len(nodes))
        rooted = (self.roots >= 0) & (self.roots < len(nodes))
        if not (rooted.all() and onward[self.feature >= 0].all() and self.feature.max() < features):
            raise InputError("The model is damaged: its trees cannot be read. Fit it again.")

    def predict(self, features: np.ndarray, forest: int) -> np.ndarray:
        """Average the predictions of one forest's trees for `features(case, feature)`."""
        arrays = features, self.roots[forest], self.feature, self.value, self.children
        # scikit-learn compares features in single precision.
        types = np.float32, np.int32, np.int16, np.float64, np.int32
        return _average_leaves(
            *(np.require(a, t, ["C", "W"]) for a, t in zip(arrays, types, strict=True))
        )


@njit(cache=True, nogil=True)
def _average_leaves(
    features: np.ndarray,
    roots: np.ndarray,
    feature: np.ndarray,
    value: np.ndarray,
    children: np.ndarray,
) -> np.ndarray:
    total = np.zeros(len(features))
    for root in roots:
        for case in range(len(features)):
            node = root
            while feature[node] >= 0:
                node = children[node, int(features[case, feature[node]] > value[node])]
            total[case] += value[node]
    return total / len(roots)
