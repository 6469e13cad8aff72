#include "driver/results/growing_table.hpp"

#include <fstream>

#include "driver/reading/text/text_file.hpp"
#include "driver/results/tables.hpp"

namespace driver {
namespace {

constexpr const char* kReferencePrefix = "beside_";

bool is_whole(const std::string& csv, const Sheet& sheet) {
  return starts_with(csv, csv_line(sheet.columns)) && csv.back() == '\n' &&
         (!sheet.is_numeric || from_csv(csv).rows.rows() > 0);
}

/// Gives rows that lack the last column "nan" there.
std::string with_last_column(const std::string& csv, const Sheet& sheet) {
  const std::string old_header = csv_line(std::vector(sheet.columns.begin(), sheet.columns.end() - 1));
  if (!starts_with(csv, old_header)) return csv;
  std::string widened = csv_line(sheet.columns);
  for (const char c : std::string_view(csv).substr(old_header.size())) {
    if (c == '\n') widened += ",nan";
    widened += c;
  }
  return widened;
}

/// All of a shorter file.
std::string first_bytes(const std::filesystem::path& path, double count) {
  std::ifstream file(path, std::ios::binary);
  std::string bytes;
  for (char c = 0; static_cast<double>(bytes.size()) < count && file.get(c);) bytes += c;
  return bytes;
}

}  // namespace

GrowingTable::GrowingTable(Sheet sheet) : sheet_(std::move(sheet)) { set_rows(csv_line(sheet_.columns)); }

// The hash is FNV-1a, which can go on where it stopped.
void GrowingTable::set_rows(const std::string& text) {
  regular_.clear();
  hash_ = 0xcbf29ce484222325;
  add(text, true);
}

void GrowingTable::add(const std::string& lines, bool regular) {
  (regular ? regular_ : closing_) += lines;
  if (!regular) return;
  for (const char c : lines) hash_ = (hash_ ^ static_cast<unsigned char>(c)) * 0x100000001b3;
}

std::string GrowingTable::reference() const {
  return std::to_string(regular_.size()) + " " + std::to_string(hash_);
}

void GrowingTable::put_rows_in(Notes& notes) const { notes[sheet_.note] = regular_; }

void GrowingTable::put_reference_in(Notes& notes) const {
  notes[kReferencePrefix + sheet_.note] = reference();
}

bool GrowingTable::resume(const StoredRun& stored, const Settings& settings) {
  const std::string wanted = stored.note(kReferencePrefix + sheet_.note);
  if (wanted.empty()) {
    set_rows(stored.note(sheet_.note));
  } else {
    const auto path = std::filesystem::path(settings.text("restart")).replace_filename(file_name());
    std::error_code absent;
    if (!std::filesystem::exists(path, absent)) return false;
    set_rows(first_bytes(path, parse_number(wanted.substr(0, wanted.find(' '))).value_or(0)));
    ttkin::detail::require(
        reference() == wanted, path.string(),
        " does not begin with the rows that the checkpoint left to it; put the run's own file "
        "back, or move it away to go on without the earlier rows");
  }
  if (sheet_.has_new_last_column) set_rows(with_last_column(regular_, sheet_));
  if (!is_whole(regular_, sheet_))
    settings.refuse("restart", "its " + sheet_.name + " table is damaged; use an undamaged checkpoint");
  return true;
}

}  // namespace driver
