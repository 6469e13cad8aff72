// An implicit stage with Coulomb collisions by both methods, beside Dougherty's and beside one evaluation on
// the full grid.

#include <fftw3.h>

#include <complex>

#include <ttkin/collisions/coulomb.hpp>
#include <ttkin/collisions/dougherty.hpp>

#include "cases.hpp"

namespace bench {
namespace {

/// Two beams, and a gas that is near equilibrium.
ttkin::TensorTrain<double> two_beams(const ttkin::VelocityGrid& grid, double speed) {
  const auto beam = [&](double sign) {
    return ttkin::maxwellian(grid, {0.5 + sign / 10, sign * speed * ttkin::Vector3(1, 0.4, 0.2), 1});
  };
  return ttkin::padded(beam(1) + beam(-1), {5, 5});
}

enum class Model { spectral, on_grid, dougherty };

/// At rank 5, for this many collision times.
void time_stage(benchmark::State& state, Model kind, Index points, double speed, double tau) {
  namespace detail = ttkin::detail;
  const auto grid = ttkin::VelocityGrid::cube(8, points);
  auto f = two_beams(grid, speed);
  ttkin::orthogonalize(f);
  const ttkin::Moments moments = ttkin::moments(f, grid);
  const double duration = tau * 1.5 * std::sqrt(M_PI) * std::pow(moments.primitives().temperature, 1.5);
  detail::Coulomb<double> coulomb({{grid}, {1}, ttkin::Flux::chang_cooper, {}, kind == Model::on_grid},
                                  {{0, 0, {1}}});
  detail::Dougherty<double> dougherty(0, grid, {1}, ttkin::Flux::chang_cooper);
  detail::CollisionModel<double>& model =
      kind != Model::dougherty ? static_cast<detail::CollisionModel<double>&>(coulomb) : dougherty;
  detail::Stages<double> stages(1);
  ttkin::TensorTrain<double> result;
  const detail::FlushSubnormals flush;
  for ([[maybe_unused]] auto iteration : state) {
    stages[0].pose(f, nullptr, moments, {}, result);
    stages[0].terms();
    model.exchange({ttkin::Vector3::Zero(), 0, duration}, stages);
    model.solve({ttkin::Vector3::Zero(), 0, duration}, stages);
  }
  if (kind == Model::spectral && !coulomb.was_spectral()) state.SkipWithError("it fell back to the grid");
}

/// Q = ∇·((U∗f) ∇f − f (∇·U)∗f) by the cheapest route: one real transform of the padded f, and nine back.
/// The plans and the kernels' transforms are made beforehand.
class FullGridLandau {
 public:
  static constexpr Index n = 64, m = 2 * n, modes = m * m * (n + 1);

  FullGridLandau() {
    for (int entry = 0; entry < 9; ++entry) {
      for (Index at = 0; at < padded_.size(); ++at) {
        const auto wrapped = [&](Index i) { return spacing_ * static_cast<double>((i + n) % m - n); };
        padded_[at] = kernel(entry, {wrapped(at % m), wrapped(at / m % m), wrapped(at / (m * m))});
      }
      fftw_execute(forward_);
      // U is even and ∇·U odd, so each transform is real or imaginary.
      kernels_[entry] =
          (entry < 6 ? spectrum_.real().eval() : spectrum_.imag().eval()) * std::pow(spacing_ / m, 3);
    }
    padded_.setZero();
  }
  ~FullGridLandau() {
    for (fftw_plan plan : {forward_, backward_}) fftw_destroy_plan(plan);
  }

  void evaluate(const Eigen::VectorXd& f, Eigen::VectorXd& q) {
    for (Index line = 0; line < n * n; ++line) padded_.segment(start_of(line), n) = f.segment(n * line, n);
    fftw_execute(forward_);
    for (int entry = 0; entry < 9; ++entry) {
      if (entry == 6) spectrum_ *= std::complex<double>(0, 1);
      product_ = spectrum_ * kernels_[entry];
      fftw_execute(backward_);
      for (Index line = 0; line < n * n; ++line)
        fields_.col(entry).segment(n * line, n) = convolved_.segment(start_of(line), n);
    }
    // Central differences. f vanishes at the edges, so they may run on into the next line.
    const Index inner = n * n * (n - 2);
    const auto inside = [&](const auto& values, Index shift = 0) {
      return values.segment(n * n + shift, inner).array();
    };
    const auto slope = [&](const auto& values, int d) {
      const Index step = d == 0 ? 1 : d == 1 ? n : n * n;
      return (inside(values, step) - inside(values, -step)) * (0.5 / spacing_);
    };
    q.setZero(f.size());
    for (int i = 0; i < 3; ++i) {
      const auto part = [&](int j) {
        return inside(fields_.col(ttkin::detail::entry_number(i, j))) * slope(f, j);
      };
      flux_.segment(n * n, inner) = part(0) + part(1) + part(2) - inside(fields_.col(6 + i)) * inside(f);
      q.segment(n * n, inner) += slope(flux_, i).matrix();
    }
  }

 private:
  static Index start_of(Index line) { return m * (line % n + m * (line / n)); }
  static fftw_complex* raw(Eigen::ArrayXcd& values) { return reinterpret_cast<fftw_complex*>(values.data()); }

  static double kernel(int entry, const ttkin::Vector3& z) {
    if (z.isZero()) return 0;
    const double top = entry < 3   ? z.squaredNorm() - z[entry] * z[entry]
                       : entry < 6 ? -z[entry / 5] * z[entry == 3 ? 1 : 2]
                                   : -2 * z[entry - 6];
    return top / std::pow(z.norm(), 3);
  }

  double spacing_ = 16.0 / n;
  Eigen::ArrayXd padded_{m * m * m}, convolved_{m * m * m};
  Eigen::ArrayXcd spectrum_{modes}, product_{modes};
  std::array<Eigen::ArrayXd, 9> kernels_;
  Eigen::MatrixXd fields_{n * n * n, 9};
  Eigen::VectorXd flux_ = Eigen::VectorXd::Zero(n * n * n);
  fftw_plan forward_ = fftw_plan_dft_r2c_3d(m, m, m, padded_.data(), raw(spectrum_), FFTW_MEASURE);
  fftw_plan backward_ = fftw_plan_dft_c2r_3d(m, m, m, raw(product_), convolved_.data(), FFTW_MEASURE);
};

void time_full_grid(benchmark::State& state) {
  static FullGridLandau landau;
  const auto grid = ttkin::VelocityGrid::cube(8, FullGridLandau::n);
  const Eigen::VectorXd f = ttkin::to_full(two_beams(grid, 1));
  Eigen::VectorXd q, at_equilibrium;
  landau.evaluate(ttkin::to_full(ttkin::maxwellian(grid, {})), at_equilibrium);
  for ([[maybe_unused]] auto iteration : state) landau.evaluate(f, q);
  if (!(at_equilibrium.norm() < 0.5 * q.norm())) state.SkipWithError("Q does not vanish on a Maxwellian");
}

[[maybe_unused]] const bool coulomb_registered = [] {
  const auto add = [](const std::string& name, auto... arguments) {
    benchmark::RegisterBenchmark(("coulomb/" + name).c_str(), arguments...);
  };
  add("fftw", time_full_grid);
  add("dougherty", time_stage, Model::dougherty, 64, 1.0, 100.0);
  for (const auto& [name, kind] : {std::pair{"spectral/", Model::spectral}, {"grid/", Model::on_grid}}) {
    for (const Index points : {64, 256})
      add(ttkin::detail::text(name, "points/", points), time_stage, kind, points, 1.0, 100.0);
    for (const double tau : {0.1, 1.0, 100.0})
      add(ttkin::detail::text(name, "tau/", tau), time_stage, kind, 64, 0.1, tau);
  }
  return true;
}();

}  // namespace
}  // namespace bench
