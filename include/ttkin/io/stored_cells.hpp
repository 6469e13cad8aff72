#pragma once

#include <ttkin/io/run_attributes.hpp>

namespace ttkin::detail {

inline constexpr const char* kUndamaged = "; use an undamaged checkpoint";

inline std::size_t length_of(const NetcdfFile& file, const std::string& file_name,
                             const std::string& variable) {
  const auto shape = file.shape(variable);
  require(shape.size() == 1, file_name, " declares an impossible shape for ", variable, kUndamaged);
  return shape[0];
}

/// A checkpoint's variables by cell, for the cells from `first` to `last`. The small ones are read in one
/// piece: hopping between them would defeat NetCDF's buffer.
struct StoredRange {
  const NetcdfFile& file;
  const std::string& file_name;
  Index first, last;

  template <class Value>
  struct Column {
    std::vector<Value> values;
    Index first, width;

    const Value* operator[](Index cell) const { return &values[(cell - first) * width]; }
  };

  template <class Value>
  Column<Value> read(const std::string& variable, Index width) const {
    Column<Value> column{std::vector<Value>((last + 1 - first) * width), first, width};
    file.read(variable, first, last + 1 - first, width, column.values.data());
    for (std::size_t i = 0; i < column.values.size(); ++i)
      require_possible(std::isfinite(static_cast<double>(column.values[i])),
                       first + static_cast<Index>(i) / width);
    return column;
  }

  void require_possible(bool possible, Index cell) const {
    require(possible, file_name, " has impossible values in cell ", cell, kUndamaged);
  }
};

/// One species' trains in a range of cells, as the scalar T that they were stored in.
template <class T>
class StoredTrains {
 public:
  /// The variables' names are between this prefix and suffix.
  StoredTrains(const StoredRange& range, const std::string& prefix, const std::string& suffix,
               const Sizes& sizes)
      : range_(range),
        cores_(prefix + "cores" + suffix),
        sizes_(sizes),
        total_(static_cast<Index>(length_of(range.file, range.file_name, cores_))),
        rank1_(range.read<std::int64_t>(prefix + "rank1" + suffix, 1)),
        rank2_(range.read<std::int64_t>(prefix + "rank2" + suffix, 1)),
        offset_(range.read<std::int64_t>(prefix + "offset" + suffix, 1)) {}

  void read(Index cell, TensorTrain<T>& f) {
    const Ranks ranks{*rank1_[cell], *rank2_[cell]};
    const Index left = *offset_[cell] < 0 ? 0 : total_ - *offset_[cell];
    const bool possible = ranks.r1 >= 1 && ranks.r2 >= 1 && ranks.r1 <= sizes_[0] && ranks.r2 <= sizes_[2] &&
                          ranks.r1 * ranks.r2 <= left / sizes_[1] && value_count(ranks, sizes_) <= left;
    require(possible, range_.file_name, " declares a cell of rank (", ranks.r1, ",", ranks.r2,
            "), which its grid or its size cannot hold", kUndamaged);
    values_.resize(value_count(ranks, sizes_));
    range_.file.read(cores_, *offset_[cell], values_.size(), 1, values_.data());
    unpack_cores(reinterpret_cast<const char*>(values_.data()), ranks, sizes_, f);
  }

 private:
  StoredRange range_;
  std::string cores_;
  Sizes sizes_;
  Index total_;
  StoredRange::Column<std::int64_t> rank1_, rank2_, offset_;
  std::vector<T> values_;
};

}  // namespace ttkin::detail
