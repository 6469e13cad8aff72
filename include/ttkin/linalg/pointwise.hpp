#pragma once

#include <ttkin/linalg/combine.hpp>

#include <array>

namespace ttkin::detail {

/// out(:, k, :) (=, +=) rule(pointer to in(:, k, :), k), a vector of k at a time. May work in place if the
/// rule reads no neighbours.
template <class T, class Rule>
void transform_fibres(const Fibres<T>& in, Fibres<T>& out, Update update, Rule rule) {
  reshape(out, in.left(), in.size(), in.right());
  const Index end = length(in);
  const Index step = stride(in);
  const T* x = fibre(in, 0);
  T* y = fibre(out, 0);
  for (Index left = in.count(); left > 0; --left, x += step, y += step) {
    Index k = 0;
    if (update == Update::assign) {
      do {
        store(y + k, rule(x + k, k));
      } while ((k += kLanes<T>) < end);
    } else {
      do {
        store(y + k, load(y + k) + rule(x + k, k));
      } while ((k += kLanes<T>) < end);
    }
  }
}

template <class T>
void scale_fibres(T factor, const Fibres<T>& in, Fibres<T>& out, Update update = Update::assign) {
  transform_fibres(in, out, update, [factor](const T* x, Index) { return factor * load(x); });
}

/// Multiplies entry k of each fibre by weights[k], which is itself a padded fibre.
template <class T>
void weigh_fibres(const T* weights, const Fibres<T>& in, Fibres<T>& out, Update update = Update::assign) {
  transform_fibres(in, out, update, [weights](const T* x, Index k) { return load(weights + k) * load(x); });
}

/// After a rule that reads neighbours, which spills past the end of each fibre.
template <class T>
void clear_padding(Fibres<T>& f) {
  for (Index i = 0; i < f.count(); ++i) std::fill(fibre(f, i) + f.size(), fibre(f, i) + length(f), T(0));
}

/// y[k] = Σ_m stencil[m] x[k + m − 2] along each fibre, with zeros beyond its ends.
template <class T>
void convolve_fibres(std::array<T, 5> stencil, const Fibres<T>& in, Fibres<T>& out, Update update) {
  transform_fibres(in, out, update, [stencil](const T* x, Index) {
    return stencil[0] * load(x - 2) + stencil[1] * load(x - 1) + stencil[2] * load(x) +
           stencil[3] * load(x + 1) + stencil[4] * load(x + 2);
  });
  clear_padding(out);
}

/// The same with more points, up to 17.
template <class T, std::size_t Points>
void convolve_fibres(std::array<T, Points> stencil, const Fibres<T>& in, Fibres<T>& out, Update update) {
  transform_fibres(in, out, update, [stencil](const T* x, Index) {
    Pack<T> sum{};
    TTKIN_DETAIL_UNROLL
    for (std::size_t m = 0; m < Points; ++m) sum += stencil[m] * load(x - Points / 2 + m);
    return sum;
  });
  clear_padding(out);
}

/// The sums of all entries, and of the negative ones.
template <class T>
std::array<T, 2> sums_by_sign(const Fibres<T>& f) {
  Pack<T> all{};
  Pack<T> negative{};
  for (Index i = 0; i < f.count(); ++i) {
    Pack<T> of_fibre{};
    Pack<T> negative_of_fibre{};
    for (Index k = 0; k < length(f); k += kLanes<T>) {
      const Pack<T> x = load(fibre(f, i) + k);
      of_fibre += x;
      negative_of_fibre += x < Pack<T>{} ? x : Pack<T>{};
    }
    all += of_fibre;
    negative += negative_of_fibre;
  }
  return {sum_lanes<T>(all), sum_lanes<T>(negative)};
}

template <class T>
bool all_finite(const Fibres<T>& f) {
  Pack<T> poison{};  // 0·x is NaN exactly if x is not finite
  for (Index i = 0; i < f.count(); ++i) {
    Pack<T> sum{};
    for (Index k = 0; k < length(f); k += kLanes<T>) sum += T(0) * load(fibre(f, i) + k);
    poison += sum;
  }
  return sum_lanes<T>(poison) == 0;
}

}  // namespace ttkin::detail
