#pragma once

#include <ttkin/linalg/gram.hpp>
#include <ttkin/linalg/tridiagonal.hpp>

#include <vector>

namespace ttkin::detail {

/// Two contractions of a middle core in a row. They go a short stretch of the fibres at a time, so that what
/// passes between them stays in the nearest cache: a whole core does not fit there, and moving it out and
/// back takes about as long as the arithmetic.
template <class T>
class FusedKernels {
 public:
  /// With z = x·m + L x, out(s, t) = Σ_{k,j} y(s; k, j) z(t; k, j), where s and t count the unfoldings'
  /// segments. L may be null.
  void overlap(const Unfolding<const T>& y, const Unfolding<const T>& x, const SmallView<T>& m,
               const Bands<T>* l, SmallMatrix<T>& out) {
    out.resize(y.segments, x.segments);
    static constexpr auto kernels = table_of<kMostFixedRank>([](auto n) { return &overlap_fixed<n()>; });
    const Index rank = x.columns;
    if (rank <= kMostFixedRank && x.segments == rank && y.columns == rank && y.segments == rank)
      return kernels[rank - 1](y, x, m, l, &out(0, 0));
    overlap_by_stretches(y, x, m, l, out);
  }

  /// One term of a sum of left · core · right.
  struct Sandwich {
    SmallView<T> left;
    const Fibres<T>* core;
  };

  /// `rights` has the terms' right matrices one below the other. Unless it is null, `halves` receives their
  /// products left · core, side by side.
  template <int Rank = 0>
  void sum(const std::vector<Sandwich>& terms, const SmallView<T>& rights, Fibres<T>* halves,
           Fibres<T>& out) {
    const Index left = terms[0].left.rows;
    reshape(out, left, terms[0].core->size(), rights.cols);
    if (halves != nullptr) reshape(*halves, left, out.size(), rights.rows);
    if (halves != nullptr && halves->count() * length(out) * Index{sizeof(T)} <= kFirstCacheBytes) {
      Index first = 0;
      for (const auto& [matrix, core] : terms) {
        combine<T, Rank>(by_left(*core), matrix.transposed(),
                         by_left(*halves).middle_segments(first, core->right()), Update::assign);
        first += core->right();
      }
      return combine(by_right(std::as_const(*halves)), rights, by_right(out), Update::assign);
    }
    sum_by_stretches(terms, rights, halves, out);
  }

 private:
  /// All in registers.
  template <int Rank>
  static void overlap_fixed(const Unfolding<const T>& y, const Unfolding<const T>& x, const SmallView<T>& m,
                            const Bands<T>* l, T* out) {
    Pack<T> sums[Rank * Rank] = {};
    for (Index k = 0; k < x.length; k += kLanes<T>) {
      TTKIN_DETAIL_UNROLL
      for (int t = 0; t < Rank; ++t) {
        const T* row = x.data + t * x.segment_step + k;
        Pack<T> z[Rank];
        TTKIN_DETAIL_UNROLL
        for (int j = 0; j < Rank; ++j) {
          z[j] = load_once(row) * m(0, j);
          TTKIN_DETAIL_UNROLL
          for (int i = 1; i < Rank; ++i) z[j] += load_once(row + i * x.column_step) * m(i, j);
        }
        if (l != nullptr) {
          TTKIN_DETAIL_UNROLL
          for (int j = 0; j < Rank; ++j) z[j] += l->product(row + j * x.column_step, k);
        }
        TTKIN_DETAIL_UNROLL
        for (int i = 0; i < Rank * Rank; ++i) {
          const int s = i % Rank;
          sums[s + Rank * t] +=
              load(y.data + s * y.segment_step + i / Rank * y.column_step + k) * z[i / Rank];
        }
      }
    }
    store_sums<T, Rank * Rank>(sums, out);
  }

  [[gnu::noinline]] void overlap_by_stretches(const Unfolding<const T>& y, const Unfolding<const T>& x,
                                              const SmallView<T>& m, const Bands<T>* l, SmallMatrix<T>& out) {
    const Index stretch = prepare(tile_size<kGramCols>(x.segments), m.cols, x.length);
    reshape(partial_, 1, kGramTileValues<T>,
            tile_count<kGramRows>(y.segments) * tile_count<kGramCols>(x.segments));
    for (Index k = 0; k < x.length; k += stretch) {
      const Index length = std::min(stretch, x.length - k);
      const Unfolding<const T> rows = y.stretch(k, length).flipped();
      Index tile = 0;
      for_each_gram_tile(y.segments, x.segments, [&](Index i, Index j, Index height, Index width) {
        const Unfolding<T> z = between(width, m.cols, length);
        if (i == 0) {  // z is made for one column of tiles at a time
          const Unfolding<const T> part = x.middle_segments(j, width).stretch(k, length, is_far(x));
          combine(part, m, z, Update::assign);
          if (l != nullptr) l->add_stretch(part, k, z);
        }
        T* partial = fibre(partial_, tile++);
        const T* earlier = k > 0 ? partial : nullptr;
        if (k + length < x.length) {
          gram_any_tile(rows.middle_columns(i, height), z.as_const().flipped(), {earlier, partial});
        } else {
          finish_gram_tile(rows.middle_columns(i, height), z.as_const().flipped(), earlier, out, i, j);
        }
      });
    }
  }

  [[gnu::noinline]] void sum_by_stretches(const std::vector<Sandwich>& terms, const SmallView<T>& rights,
                                          Fibres<T>* halves, Fibres<T>& out) {
    Index widest = out.right();
    for (const Sandwich& term : terms) widest = std::max(widest, term.core->right());
    const Index stretch = prepare(out.left(), widest, length(out));
    for (Index k = 0; k < length(out); k += stretch) {
      const Index count = std::min(stretch, length(out) - k);
      Index first = 0;
      for (const auto& [matrix, core] : terms) {
        const Index width = core->right();
        const Unfolding<T> half = halves != nullptr
                                      ? by_left(*halves).middle_segments(first, width).stretch(k, count)
                                      : between(out.left(), width, count).flipped();
        combine(by_left(*core).stretch(k, count, is_far(by_left(*core))), matrix.transposed(), half,
                Update::assign);
        combine(half.flipped().as_const(), rights.block(first, 0, width, rights.cols),
                by_right(out).stretch(k, count, first == 0), first == 0 ? Update::assign : Update::add);
        first += width;
      }
    }
  }

  /// A step goes through several such cores, so a large one will have left the second-level cache.
  static bool is_far(const Unfolding<const T>& core) {
    return core.columns * core.rows() * Index{sizeof(T)} > kSecondCacheBytes / 8;
  }

  /// Returns the entries of a stretch: whole register tiles, and 8 kB or more for all its fibres.
  Index prepare(Index segments, Index columns, Index length) {
    Index stretch = 256 / sizeof(T);
    while (stretch < length && stretch * segments * columns * sizeof(T) < 8192) stretch *= 2;
    step_ = stride_for<T>(stretch);
    if (segments * columns * step_ > buffer_.size()) reshape(buffer_, 1, segments * columns * step_, 1);
    return stretch;
  }

  Unfolding<T> between(Index segments, Index columns, Index length) {
    return {fibre(buffer_, 0), columns, segments * step_, segments, step_, length, length};
  }

  Index step_ = 0;
  Fibres<T> buffer_, partial_;
};

}  // namespace ttkin::detail
