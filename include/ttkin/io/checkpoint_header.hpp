#pragma once

#include <ttkin/error.hpp>

#include <array>
#include <cstdint>
#include <istream>
#include <string>
#include <utility>
#include <vector>

namespace ttkin::detail {

/// Walks a CDF-5 header, and refuses any size that the file cannot hold. NetCDF trusts these sizes: it
/// allocates by them, crashes on some, and reads zeros beyond the file's end.
///
///   header    = magic records dimensions attributes variables     each list: tag count items
///   dimension = name length
///   attribute = name type count values
///   variable  = name count dimension-ids attributes type size start
class HeaderCheck {
 public:
  HeaderCheck(std::istream& in, std::uint64_t file_bytes, std::string name)
      : in_(in), bytes_(file_bytes), name_(std::move(name)) {}

  void run() {
    in_.seekg(0);
    skip(4);
    number(0, 0, "number of records");
    for (auto left = list_length("number of dimensions"); left > 0; --left) {
      skip_name();
      lengths_.push_back(number(1, bytes_, "length of a dimension"));
    }
    skip_attributes();
    for (auto left = list_length("number of variables"); left > 0; --left) check_variable();
  }

 private:
  void expect(bool possible, const char* what) const {
    require(possible, name_, " declares an impossible ", what, " for a checkpoint of ", bytes_,
            " bytes; use an undamaged one");
  }

  std::uint64_t number(std::uint64_t least, std::uint64_t most, const char* what, int width = 8) {
    std::uint64_t value = 0;
    for (int i = 0; i < width; ++i) value = value << 8U | static_cast<unsigned char>(in_.get());
    expect(in_.good() && least <= value && value <= most, what);
    return value;
  }

  /// With the padding to four bytes.
  void skip(std::uint64_t count) { in_.ignore(static_cast<std::streamsize>((count + 3) / 4 * 4)); }
  void skip_name() { skip(number(1, 256, "length of a name")); }

  std::uint64_t list_length(const char* what) {
    skip(4);
    return number(0, bytes_ / 16, what);
  }

  std::uint64_t type_bytes() {
    constexpr std::array<std::uint64_t, 11> sizes{1, 1, 2, 4, 4, 8, 1, 2, 4, 8, 8};
    return sizes[number(1, sizes.size(), "type", 4) - 1];
  }

  void skip_attributes() {
    for (auto left = list_length("number of attributes"); left > 0; --left) {
      skip_name();
      const std::uint64_t size = type_bytes();
      skip(size * number(0, bytes_ / size, "length of an attribute"));
    }
  }

  void check_variable() {
    skip_name();
    std::uint64_t values = 1;
    for (auto left = number(0, lengths_.size(), "shape of a variable"); left > 0; --left) {
      const std::uint64_t length = lengths_[number(0, lengths_.size() - 1, "shape of a variable")];
      expect(values <= bytes_ / length, "size of a variable");
      values *= length;
    }
    skip_attributes();
    const std::uint64_t size = type_bytes();
    expect(values <= bytes_ / size, "size of a variable");
    number(values * size, values * size + 3, "size of a variable");
    number(0, bytes_ - values * size, "place of a variable");
  }

  std::istream& in_;
  std::uint64_t bytes_;
  std::string name_;
  std::vector<std::uint64_t> lengths_;
};

}  // namespace ttkin::detail
