"""The transformer circuit of "Dominant connections in highly reliable two-terminal networks"."""

from fractions import Fraction

import symrel as sr

circuit = sr.read("transformer")
down = ~sr.connected(circuit, ["1", "4"])
result = sr.asymptotics(down)
print(f"Q ~ {result.term}, and the dominant links are {', '.join(result.dominant)}")

at = result.at(1e-4)
print(f"At h = 1e-4 the estimate is {at.estimate:.5e}, and the exact Q is {at.unreliability:.5e}")

print("With one exponent lowered by 0.15:")
for link in circuit.links:
    lowered = Fraction(link.attributes["exponent"]) - Fraction("0.15")
    exact = sr.asymptotics(down, {link.name: lowered}).at(1e-4).unreliability
    print(f"  {link.name}: exact Q = {exact:.5e}, Q ~ {result.what_if(link.name, -0.15).term}")
