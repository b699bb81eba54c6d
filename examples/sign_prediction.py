"""Hides a tenth of a graph's signs, and prints the F1 of four ways to guess them.

Usage: sign_prediction.py FILE [POSITIVE_MIN]
"""

import sys

import numpy as np
from sklearn.ensemble import HistGradientBoostingClassifier
from sklearn.metrics import f1_score

import butterflies as bf

file, *threshold = sys.argv[1:]
edges = (bf.edges(file, positive_min=float(threshold[0])) if threshold else bf.edges(file)).to_pandas()
is_hidden = np.random.default_rng(1).random(len(edges)) < 0.1
known, hidden = edges[~is_hidden], edges[is_hidden]
graph = bf.Graph.from_frame(known, "left", "right", "sign")

train, test = (bf.caterpillars(graph, rows).to_pandas().iloc[:, 2:] for rows in (known, hidden))
classifier = HistGradientBoostingClassifier(random_state=1).fit(train, known["sign"])
means = [
    hidden[side].map(known.groupby(side)["sign"].mean()).fillna(known["sign"].mean()) for side in ("left", "right")
]
guesses = {
    "always positive": np.ones(len(hidden)),
    "mean sign": means[0] + means[1],
    "vote": test["vote"],
    "classifier": classifier.predict(test),
}
for name, guess in guesses.items():
    print(f"{name}: {f1_score(hidden['sign'] > 0, guess >= 0):.3f}")
