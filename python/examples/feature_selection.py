"""Chooses features for a classifier with the Tree-Seed Algorithm, on a data set that comes with scikit-learn."""

from typing import Any

import numpy as np
from numpy.typing import NDArray
from sklearn.datasets import load_breast_cancer
from sklearn.model_selection import cross_val_score, train_test_split
from sklearn.neighbors import KNeighborsClassifier
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import StandardScaler

import treeseed

# A feature must lower the error by this much to earn its place.
PRICE_OF_A_FEATURE = 0.002


def classifier() -> Any:
    """Nearest neighbours, which useless features mislead."""
    return make_pipeline(StandardScaler(), KNeighborsClassifier())


def select(features: NDArray[np.float64], labels: NDArray[np.int_], evaluations: int) -> NDArray[np.bool_]:
    """The columns with the least cross-validated error, price included."""

    def cost(chosen: NDArray[np.bool_]) -> float:
        if not chosen.any():
            return np.inf
        accuracy = cross_val_score(classifier(), features[:, chosen], labels, cv=3).mean()
        return float(1 - accuracy + PRICE_OF_A_FEATURE * chosen.sum())

    return treeseed.minimize_binary(cost, features.shape[1], max_evaluations=evaluations, progress=True).x


def main() -> None:
    """Compares all features with the chosen ones, on rows that the search never saw: its own score flatters."""
    features, labels = load_breast_cancer(return_X_y=True)
    train, test, train_labels, test_labels = train_test_split(features, labels, stratify=labels, random_state=1)
    for chosen in (np.ones(features.shape[1], dtype=bool), select(train, train_labels, evaluations=600)):
        accuracy = classifier().fit(train[:, chosen], train_labels).score(test[:, chosen], test_labels)
        print(f"{chosen.sum()} features: {accuracy:.1%} right on the test rows")


if __name__ == "__main__":
    main()
