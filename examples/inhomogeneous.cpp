// The paper's second example, or any periodic profile from a table.

#include "driver/driver.hpp"
#include "driver/reading/profile/profile_table.hpp"

namespace {

using driver::pi;

/// The cells whose centres the table lists. Centres within rounding of those of [0, 1] mean [0, 1].
ttkin::SpaceAxis axis_of(const std::vector<driver::ProfileRow>& rows) {
  ttkin::SpaceAxis axis{0, 1, static_cast<ttkin::Index>(rows.size())};
  if (rows.size() == 1 || !rows[0].x) return axis;
  const double first = *rows.front().x;
  const double last = *rows.back().x;
  const double dx = (last - first) / static_cast<double>(axis.cells - 1);
  if (std::abs(first - axis.centre(0)) + std::abs(last - axis.centre(axis.cells - 1)) < 0.1 * dx) return axis;
  return {first - dx / 2, last + dx / 2, axis.cells};
}

driver::Case from_table(driver::Settings& settings) {
  const auto rows = driver::parse_profile(settings.attachment("profile"), settings.text("profile"),
                                          ttkin::detail::takes_vacuum(driver::transport(settings)));
  const ttkin::SpaceAxis axis = axis_of(rows);
  settings.suggest("nx", std::to_string(axis.cells));
  if (settings.count("nx") != axis.cells) {
    settings.refuse(
        "nx", "the profile has " + std::to_string(axis.cells) + " rows, one for each cell; leave it out");
  }
  const ttkin::VelocityGrid velocity = driver::velocity_grid(settings);
  settings.suggest("dt", std::min(0.001, 0.4 * axis.spacing() / velocity.axis(0).max));
  return {
      ttkin::SpaceGrid(axis), velocity, driver::simulation_options(settings), [=](const ttkin::Vector3& x) {
        const driver::ProfileRow& row = rows.at(static_cast<std::size_t>((x[0] - axis.min) / axis.spacing()));
        return ttkin::maxwellian(velocity,
                                 {row.density, ttkin::Vector3(row.velocity.data()), row.temperature});
      }};
}

driver::Case build(driver::Settings& settings) {
  if (settings.has("profile")) return from_table(settings);
  const ttkin::VelocityGrid velocity = driver::velocity_grid(settings);
  return {ttkin::SpaceGrid::periodic(1, settings.count("nx")), velocity, driver::simulation_options(settings),
          [=](const ttkin::Vector3& x) {
            const double phase = 2 * pi * x[0];
            return ttkin::maxwellian(velocity,
                                     {(2 + std::sin(phase)) / 3, {0.2, 0, 0}, (3 + std::cos(phase)) / 4});
          }};
}

}  // namespace

int main(int argc, char** argv) {
  const auto flags = with_space_flags(
      driver::Defaults::paper,
      {{"nx", "64"},
       {"nv", "64"},
       {"vmax", "6"},
       {"rank", "5"},
       {"eta", "1"},
       {"dt", "0.001"},
       {"t-end", "0.1"},
       {"profile", "", "A CSV table of x,density,u1,u2,u3,temperature to start from, one row a cell"}});
  return driver::run(argc, argv,
                     {"inhomogeneous", "A periodic gas with Fokker-Planck collisions", flags, build});
}
