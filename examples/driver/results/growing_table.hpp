#pragma once

#include <cstdint>
#include <filesystem>
#include <string>

#include "driver/results/netcdf_files.hpp"

namespace driver {

/// The rows of a sheet so far. A checkpoint holds either them, or their length and hash, by which a restart
/// finds them again in the file beside it. Use it on the first process alone.
class GrowingTable {
 public:
  /// With no rows.
  explicit GrowingTable(Sheet sheet);

  const Sheet& sheet() const { return sheet_; }
  std::string file_name() const { return sheet_.name + ".csv"; }
  /// The header and the rows that a longer run would have too: all but those that feel the end time.
  const std::string& regular() const { return regular_; }
  std::string text() const { return regular_ + closing_; }

  void add(const std::string& lines, bool regular);

  void put_rows_in(Notes& notes) const;
  void put_reference_in(Notes& notes) const;

  /// Takes the rows up to the checkpoint, since the file may run ahead of it, or end torn. Returns false if
  /// they were left to a file that is not there, and refuses one that has others.
  bool resume(const StoredRun& stored, const Settings& settings);

 private:
  void set_rows(const std::string& text);
  std::string reference() const;

  Sheet sheet_;
  std::string regular_, closing_;
  std::uint64_t hash_ = 0;  // of `regular_`
};

}  // namespace driver
