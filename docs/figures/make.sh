#!/bin/sh
# Remakes the manual's figures. It needs symrel with the extra "plot".
set -e
cd "$(dirname "$0")/../.."
to=docs/figures

{
    symrel formula examples/bridge.csv -t 1 -t 4 --p p --plot $to/bridge.svg
    symrel polynomial examples/bridge.csv -t 1 -t 4 --plot $to/polynomial.svg
    symrel asymptotics examples/transformer.csv -t 1 -t 4 --plot $to/asymptote.svg
    symrel supply examples/backbone.csv --source Frankfurt --source Tokyo --mttr 12 --plot $to/supply.svg
} >/dev/null

# No command draws the marked network by itself.
python - <<'END'
from matplotlib import rc_context
from matplotlib.figure import Figure

import symrel as sr

up = sr.connected(sr.read("examples/backbone.csv"))
figure = Figure(figsize=(9, 6.4), layout="constrained")
sr.plot.network(up, marked=sr.asymptotics(up).dominant, ax=figure.subplots())
with rc_context({"svg.fonttype": "none", "svg.hashsalt": "symrel"}):
    figure.savefig("docs/backbone.svg", metadata={"Date": None, "Creator": None})
END
