"""Configures a car: after each choice it shows what can still be had, and says why not."""

import tauten as tn

model = tn.Model()
engine = model.enum_var(["petrol", "diesel", "electric"], "engine")
gears = model.enum_var(["manual", "automatic"], "gears")
trim = model.enum_var(["basic", "comfort", "sport"], "trim")
hitch = model.enum_var(["none", "fitted"], "hitch")
model.add(gears == "automatic", "no manual electric car", when=engine == "electric")
model.add(engine != "petrol", "petrol cannot tow", when=hitch == "fitted")
OFFERED = [("basic", "petrol"), ("basic", "diesel"), ("comfort", None), ("sport", "petrol")]
model.add(tn.in_table([trim, engine], OFFERED), "engines by trim")

solver = tn.Solver(model)
for option, choice in [(hitch, "fitted"), (gears, "manual")]:
    solver.assume(option == choice, f"you chose {choice}")
    print(solver.propagate("exact")[{"engine": engine, "trim": trim}])
print(*(rule.name for rule in solver.why(engine == "diesel").constraints), sep=", ")
