"""Plans a factory, and plans it again from that plan when a machine fails."""

import tauten as tn

# Each step of a job lists its hours on the machines that can do it.
JOBS = {
    "door": [{"old saw": 4, "new saw": 2}, {"drill": 2}, {"booth": 3}],
    "shelf": [{"old saw": 3, "new saw": 2}, {"booth": 2}],
    "table": [{"drill": 3}, {"old saw": 5, "new saw": 3}, {"booth": 2}],
    "stool": [{"old saw": 2, "new saw": 1}, {"drill": 2}],
}

model = tn.Model()
tasks, machines = {}, {}
for job, steps in JOBS.items():
    for k, hours in enumerate(steps):
        task = tasks[job, k] = model.interval((1, 5), name=f"{job} {k}")
        modes = {machine: model.interval(time, optional=True) for machine, time in hours.items()}
        model += tn.alternative(task, modes.values())
        for machine, mode in modes.items():
            machines.setdefault(machine, []).append(mode)
        if k > 0:
            model += tasks[job, k - 1].end <= task.start
model += [tn.no_overlap(modes) for modes in machines.values()]
model.minimize(tn.maximum(task.end for task in tasks.values()))

yesterday = model.solve(time_limit=60)
print(f"planned: {yesterday.objective} hours")
model += [~mode.present for mode in machines["new saw"]]
today = model.solve(hint=yesterday, time_limit=60)
print(f"without the new saw: {today.objective} hours")
