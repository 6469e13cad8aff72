#pragma once

#include <ttkin/parallel/partition.hpp>

#include <algorithm>
#include <cstring>
#include <functional>

namespace ttkin::detail {

/// How all cells pass through the first process, to be written.
struct CellStream {
  /// Cells at a time. No process holds more than those.
  Index batch;
  /// Appends what there is to say of an own cell.
  std::function<void(Index slot, Bytes& out)> pack;
  /// On the first process, for each cell in the order of their numbers. Returns where the cell's bytes end.
  std::function<const char*(Index cell, const char* in)> take;
  /// On the first process, after each batch.
  std::function<void(Index first, Index count)> flush;
};

/// About as many doubles as a batch should have.
inline constexpr Index kBatchValues = Index{1} << 20;

/// If the first process throws, all do. Collective.
inline void stream_to_first(const Partition& partition, const CellStream& stream) {
  const Index cells = partition.space().cell_count();
  Bytes mine, all;
  std::vector<int> next;  // by process, in `all`
  for (Index first = 0, slot = 0; first < cells; first += stream.batch) {
    const Index end = std::min(cells, first + stream.batch);
    mine.clear();
    for (; slot < partition.owned() && partition.cells()[slot] < end; ++slot) stream.pack(slot, mine);
    communicator(partition.processes()).gather_on_first(mine, all, next);
    partition.processes().on_first([&] {
      for (Index cell = first; cell < end; ++cell) {
        int& from = next[partition.owner(cell)];
        from = static_cast<int>(stream.take(cell, &all[from]) - all.data());
      }
      stream.flush(first, end - first);
    });
  }
}

/// For a table with `width` numbers for each own cell. use(first, count, rows) gets each batch.
inline void stream_rows_to_first(const Partition& partition, const std::vector<double>& mine, Index width,
                                 Index batch, const std::function<void(Index, Index, const double*)>& use) {
  const std::size_t bytes = width * sizeof(double);
  std::vector<double> rows;
  const auto pack = [&](Index slot, Bytes& out) { append_bytes(&mine[slot * width], width, out); };
  const auto take = [&](Index cell, const char* in) {
    rows.resize((cell % batch + 1) * width);
    std::memcpy(&rows[cell % batch * width], in, bytes);
    return in + bytes;
  };
  stream_to_first(partition,
                  {batch, pack, take, [&](Index first, Index count) { use(first, count, rows.data()); }});
}

}  // namespace ttkin::detail
