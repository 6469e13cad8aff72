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
        gram_any_tile(rows.middle_columns(i, height), z.as_const().flipped(), fibre(partial_, tile++), k > 0);
      });
    }
    out.resize(y.segments, x.segments);
    Index tile = 0;
    for_each_gram_tile(y.segments, x.segments, [&](Index i, Index j, Index height, Index width) {
      finish_gram_tile(fibre(std::as_const(partial_), tile++), height, width, &out(i, j), y.segments);
    });
  }

  /// One term of a sum of left · core · right.
  struct Sandwich {
    SmallView<T> left;
    const Fibres<T>* core;
    SmallView<T> right;
    Fibres<T>* half;  // if not null, receives left · core
  };

  void sum(const std::vector<Sandwich>& terms, Fibres<T>& out) {
    reshape(out, terms[0].left.rows, terms[0].core->size(), terms[0].right.cols);
    Index widest = out.right();
    for (const Sandwich& term : terms) {
      widest = std::max(widest, term.core->right());
      if (term.half != nullptr) reshape(*term.half, out.left(), out.size(), term.core->right());
    }
    const Index stretch = prepare(out.left(), widest, length(out));
    for (Index k = 0; k < length(out); k += stretch) {
      const Index count = std::min(stretch, length(out) - k);
      Update update = Update::assign;
      for (const Sandwich& term : terms) {
        const Unfolding<T> half = term.half != nullptr
                                      ? by_left(*term.half).stretch(k, count)
                                      : between(out.left(), term.core->right(), count).flipped();
        combine(by_left(*term.core).stretch(k, count, is_far(by_left(*term.core))), term.left.transposed(),
                half, Update::assign);
        combine(half.flipped().as_const(), term.right,
                by_right(out).stretch(k, count, update == Update::assign), update);
        update = Update::add;
      }
    }
  }

 private:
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
