"""An asymptotic analysis: which links of the backbone to double, and what that gains."""

import symrel as sr

backbone = sr.read("backbone")
before = sr.asymptotics(sr.connected(backbone))
print(f"With every link failing with q = h, Q ~ {before.term}")
print(f"More exactly, Q = {before.series(3)} + ...")
at = before.at(0.001)
print(f"At h = 0.001 the leading term is {at.estimate:.4g}, and Q is {at.unreliability:.4g}.")

# A second link beside each dominant one makes its q the square.
after = sr.asymptotics(sr.connected(backbone), dict.fromkeys(before.dominant, 2))
print(f"With the dominant links doubled, f = {after.exponent} and Q ~ {after.term}.")
worst = max(after.k_prime, key=after.k_prime.get)
print(f"Then {worst} is in most cuts. Doubling it too gives Q ~ {after.what_if(worst, 1).term}.")
