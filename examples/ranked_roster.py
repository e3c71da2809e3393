"""Staffs a ward by cover first, then fairness, then wishes, and explains a rule too many."""

import tauten as tn

NURSES, DAYS = "ABCDE", 7
WISHES = [("A", 5), ("A", 6), ("B", 5), ("C", 5), ("D", 2)]

model = tn.Model()
shift = model.enum_array((len(NURSES), DAYS), ["off", "day", "night"], "shift")
off, night = shift == "off", shift == "night"
model.add(~night[:, :-1] | off[:, 1:], "rest after a night")
model.add(off.sum(axis=1) >= 2, "two days off")
cover = model.add_soft((shift == "day").sum(axis=0) >= 2, name="two by day")
cover += model.add_soft(night.any(axis=0), 3, "one by night")
spread = tn.maximum(night.sum(axis=1)) - tn.minimum(night.sum(axis=1))
wishes = [model.add_soft(off[NURSES.index(n), d], name=f"{n} off on day {d}") for n, d in WISHES]
model.minimize([cover, spread, tn.sum(wishes)])

result = model.solve(time_limit=60)
print(f"{result.status}: {result.objective}")
for nurse, week in zip(NURSES, result[shift], strict=True):
    print(nurse, *week)
print("broken:", *(rule.name for rule in result.broken))

model.add(night[0, 3], "A has the night of day 3")
model.add(shift[0, 4] == "day", "A teaches on day 4")
print("conflict:", ", ".join(rule.name for rule in model.explain().constraints))
