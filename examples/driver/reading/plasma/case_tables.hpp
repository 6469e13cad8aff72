#pragma once

#include "driver/reading/plasma/case_value.hpp"

// The readers of the tables, in the order in which they depend on each other.

namespace driver::reading {

void read_units(const Value& value, PlasmaCase& plasma);
void read_constants(const Value& table, Reading& reading);
void read_space(const Value& table, Reading& reading);
void read_species(const Value& list, PlasmaCase& plasma);
void read_collisions(const Value& list, PlasmaCase& plasma);

/// Of those that no formula uses, and that have the name of a flag or a key. Call it last.
void warn_of_idle_constants(const Value& table, Reading& reading);

/// Each is 1 by default, but has no default in SI.
Formula read_density(const Value& value);
Formula read_temperature(const Value& value);

enum class SidesOf { space, species };

/// The boundaries of an axis, or nothing if neither is given.
std::optional<CaseSides> read_sides(const Value& lower, const Value& upper, SidesOf owner);

/// Refuses an empty or endless interval.
void require_interval(const Located<double>& min, const Located<double>& max, const std::string& file);

/// For a key that is read by other means.
inline void read_elsewhere(const Value& /*value*/) {}

}  // namespace driver::reading
