#pragma once

#include "driver/reading/plasma/plasma_case.hpp"

inline driver::PlasmaCase plasma_of(std::string_view bytes, const std::string& file = "c.toml") {
  return driver::read_plasma_case(bytes, file, {"t-end", "dt", "rank", "scheme", "output", "quiet"});
}

/// A case that has every key.
inline const std::string full_plasma_case = R"toml(t-end = "2*L"
rank = [5, "1 + 2"]
quiet = true
[constants]
L = "2/k"
k = 0.5
T_e = 2
[space]
x = { min = -1, max = "L", cells = "0.3/0.1", lower = "absorbing", upper = { kind = "specular", potential = "y*t" } }
y = { max = 1, cells = 4 }
[field]
solver = "poisson"
epsilon0 = 0.001
external-E = ["sin(t)", 0, 0]
[[species]]
name = "e-"
charge = -1
grid = { max = 6, points = [32, 16, 8] }
maxwellian = [{ density = "1 + k*x", temperature = "T_e" },
              { velocity = [1, 0, 0], temperature = [1, 2, 3] }]
source = [{ density = 0.1 }]
[[species]]
name = "He+"
mass = 25
rank = 2
acceleration = [0, "-x", 0]
grid = { min = -1, max = 2, points = 8 }
x = { lower = { kind = "inflow", density = 3 }, upper = { kind = "diffuse", velocity = [0, 1, 0] } }
[[collisions]]
between = ["He+", "e-"]
operator = "dougherty"
frequency = "n / T^2"
[[collisions]]
between = ["e-", "e-"]
operator = "shakhov"
frequency = 1
prandtl = 0.7
)toml";
