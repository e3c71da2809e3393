"""Chooses the depots to open, and stops within 2% of the least cost. It needs pandas."""

import numpy as np
import pandas as pd
import tauten as tn

draw = np.random.default_rng(1)
depots = pd.DataFrame({"rent": draw.integers(300, 600, 8), "room": 120}, list("ABCDEFGH"))
demand = pd.Series(draw.integers(5, 25, 25))
pairs = pd.MultiIndex.from_product([demand.index, depots.index], names=["shop", "depot"])
freight = pd.Series(draw.integers(10, 200, len(pairs)), pairs)

model = tn.Model()
is_open = model.bool_series(depots.index, "open")
serves = model.bool_series(pairs, "serves").unstack()
model += serves.sum(axis=1) == 1
model += serves.mul(demand, axis=0).sum() <= depots["room"] * is_open
model += serves <= is_open
model.minimize(tn.sum(depots["rent"] * is_open) + tn.sum(freight.unstack() * serves))

result = model.solve(gap=0.02, time_limit=60)
print(f"cost {result.objective}, at most {result.gap:.1%} above the least")
print(result[serves].idxmax(axis=1).value_counts().sort_index().to_string())
