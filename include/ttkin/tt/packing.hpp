#pragma once

#include <ttkin/tt/tensor_train.hpp>

#include <cstring>
#include <vector>

namespace ttkin::detail {

using Bytes = std::vector<char>;

inline Index value_count(Ranks r, const Sizes& n) { return n[0] * r.r1 + r.r1 * n[1] * r.r2 + r.r2 * n[2]; }

template <class Value>
void append_bytes(const Value* values, Index count, Bytes& out) {
  const auto* first = reinterpret_cast<const char*>(values);
  out.insert(out.end(), first, first + count * sizeof(Value));
}

/// Appends the ranks, and then the cores' fibres without their padding.
template <class T>
void pack_train(const TensorTrain<T>& f, Bytes& out) {
  const Ranks ranks = f.ranks();
  append_bytes(&ranks, 1, out);
  for (int d = 0; d < 3; ++d) {
    for (Index i = 0; i < f.core(d).count(); ++i) append_bytes(fibre(f.core(d), i), f.core(d).size(), out);
  }
}

/// Reads what pack_train() has put first, and returns where the cores begin.
inline const char* unpack_ranks(const char* in, Ranks& ranks) {
  std::memcpy(&ranks, in, sizeof ranks);
  return in + sizeof ranks;
}

/// Reads the cores of a train that was in form I, and returns where they end.
template <class T>
const char* unpack_cores(const char* in, Ranks ranks, const Sizes& sizes, TensorTrain<T>& f) {
  const std::array<Index, 4> bonds{1, ranks.r1, ranks.r2, 1};
  for (int d = 0; d < 3; ++d) {
    Core<T>& core = f.edit_core(d);
    reshape(core, bonds[d], sizes[d], bonds[d + 1]);
    for (Index i = 0; i < core.count(); ++i, in += sizes[d] * sizeof(T)) {
      std::memcpy(fibre(core, i), in, sizes[d] * sizeof(T));
    }
  }
  TrainAccess::set_centre(f, 0);
  return in;
}

}  // namespace ttkin::detail
