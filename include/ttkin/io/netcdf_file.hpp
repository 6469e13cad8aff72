#pragma once

#include <ttkin/error.hpp>
#include <ttkin/io/attributes.hpp>
#include <ttkin/io/hdf5_handle.hpp>
#include <ttkin/io/output_file.hpp>

#include <fcntl.h>
#include <netcdf.h>
#include <sys/file.h>
#include <unistd.h>

#include <algorithm>
#include <cstdlib>
#include <filesystem>
#include <optional>
#include <string>
#include <type_traits>
#include <utility>
#include <vector>

namespace ttkin::detail {

template <class T>
inline constexpr nc_type kNetcdfType = std::is_same_v<T, double>  ? NC_DOUBLE
                                       : std::is_same_v<T, float> ? NC_FLOAT
                                       : std::is_same_v<T, char>  ? NC_CHAR
                                       : std::is_same_v<T, int>   ? NC_INT
                                                                  : NC_INT64;

/// A path as NetCDF must be given it, since it takes some for URLs and turns backslashes into slashes.
class NetcdfPath {
 public:
  explicit NetcdfPath(const std::filesystem::path& path) : text_(std::filesystem::absolute(path).string()) {
    if (text_.find('\\') == std::string::npos) return;
    require(
        path.filename().string().find('\\') == std::string::npos && std::filesystem::exists("/proc/self/fd"),
        path.string(), ": NetCDF cannot open a path with a backslash; give another");
    folder_ = ::open(std::filesystem::absolute(path).parent_path().c_str(), O_RDONLY | O_CLOEXEC);
    text_ = text("/proc/self/fd/", folder_, "/", path.filename().string());
  }
  ~NetcdfPath() {
    if (folder_ >= 0) ::close(folder_);
  }
  NetcdfPath(const NetcdfPath&) = delete;
  NetcdfPath& operator=(const NetcdfPath&) = delete;

  const char* c_str() const { return text_.c_str(); }

 private:
  std::string text_;
  int folder_ = -1;
};

/// Whether HDF5 will ask for a lock on this file that its file system cannot give.
inline bool lacks_wanted_lock(const std::filesystem::path& path) {
  const char* locking = std::getenv("HDF5_USE_FILE_LOCKING");
  if (locking != nullptr && (locking == std::string("FALSE") || locking == std::string("0"))) return false;
  const int descriptor = ::open(path.c_str(), O_RDONLY | O_CLOEXEC);
  if (descriptor < 0) return false;
  const bool lacks = ::flock(descriptor, LOCK_SH | LOCK_NB) != 0 && errno != EWOULDBLOCK && errno != ENOSYS;
  ::close(descriptor);
  return lacks;
}

/// An open NetCDF file, whose errors name it: InvalidInput if it is only read, else OutputError. One that
/// is written must be a draft: unless close() succeeds, it is emptied.
class NetcdfFile {
 public:
  using Extents = std::vector<std::size_t>;
  enum class Mode { read, append, create_netcdf4, create_cdf5 };

  NetcdfFile(const std::filesystem::path& path, Mode mode)
      : name_(path.string()), reads_(mode == Mode::read) {
    const NetcdfPath local(path);
    if (!reads_) witness_.emplace(path, O_WRONLY | (mode == Mode::append ? 0 : O_CREAT));
    std::size_t buffer = std::size_t{1} << 18U;
    if (mode == Mode::read || mode == Mode::append) {
      check(nc__open(local.c_str(), reads_ ? NC_NOWRITE : NC_WRITE, &buffer, &id_), "it");
    } else {
      const int status =
          nc__create(local.c_str(), mode == Mode::create_cdf5 ? NC_64BIT_DATA : NC_NETCDF4, 0, &buffer, &id_);
      if (status != NC_NOERR && mode == Mode::create_netcdf4 && lacks_wanted_lock(path)) {
        fail<OutputError>(
            name_, ": its file system has no locks; start the program with HDF5_USE_FILE_LOCKING=FALSE");
      }
      check(status, "it");
      int previous = 0;
      nc_set_fill(id_, NC_NOFILL, &previous);
    }
    if (mode == Mode::append || mode == Mode::create_netcdf4) hdf5_.hold_newest_file();
  }
  ~NetcdfFile() {
    hdf5_.divert_writes_from(name_.c_str());
    if (id_ >= 0) nc_close(id_);
    hdf5_.close();
    if (witness_) witness_->make_empty();  // after an error, NetCDF may keep it open for good
  }
  NetcdfFile(const NetcdfFile&) = delete;
  NetcdfFile& operator=(const NetcdfFile&) = delete;

  /// nc_close() drops the errors of its last write and of closing the descriptor. nc_sync() reports the
  /// first, and the system reports the second to every descriptor that was open by then.
  void close() {
    if (witness_) check(nc_sync(id_), "its last part");
    check(nc_close(std::exchange(id_, -1)), "its last part");
    check(hdf5_.close() ? NC_NOERR : NC_EHDFERR, "its last part");
    if (!witness_) return;
    witness_->flush();
    witness_->close();
    witness_.reset();
  }

  void end_definitions() { check(nc_enddef(id_), "its header"); }

  /// Length 0 is unlimited.
  void add_dimension(const std::string& name, std::size_t length) {
    int dimension = 0;
    check(nc_def_dim(id_, name.c_str(), length, &dimension), name);
  }

  template <class T>
  void add_variable(const std::string& name, const std::vector<std::string>& dimensions,
                    const std::string& meaning) {
    std::vector<int> ids(dimensions.size());
    for (std::size_t i = 0; i < ids.size(); ++i)
      check(nc_inq_dimid(id_, dimensions[i].c_str(), &ids[i]), name);
    int variable = 0;
    check(nc_def_var(id_, name.c_str(), kNetcdfType<T>, static_cast<int>(ids.size()), ids.data(), &variable),
          name);
    check(nc_put_att_text(id_, variable, "long_name", meaning.size(), meaning.data()), name);
  }

  void set_attribute(const std::string& name, int value) {
    check(nc_put_att_int(id_, NC_GLOBAL, name.c_str(), NC_INT, 1, &value), name);
  }

  void set_attributes(const io::Attributes& attributes) {
    for (const auto& [name, value] : attributes) {
      if (const auto* words = std::get_if<std::string>(&value)) {
        check(nc_put_att_text(id_, NC_GLOBAL, name.c_str(), words->size(), words->data()), name);
      } else {
        const auto& numbers = std::get<std::vector<double>>(value);
        check(nc_put_att_double(id_, NC_GLOBAL, name.c_str(), NC_DOUBLE, numbers.size(), numbers.data()),
              name);
      }
    }
  }

  io::Attribute attribute(const std::string& name) const {
    nc_type type = NC_NAT;
    std::size_t length = 0;
    check(nc_inq_att(id_, NC_GLOBAL, name.c_str(), &type, &length), name);
    if (type == NC_CHAR) {
      std::string words(length, ' ');
      check(nc_get_att_text(id_, NC_GLOBAL, name.c_str(), words.data()), name);
      return words;
    }
    std::vector<double> numbers(length);
    check(nc_get_att_double(id_, NC_GLOBAL, name.c_str(), numbers.data()), name);
    return numbers;
  }

  bool has_attribute(const std::string& name) const {
    return nc_inq_att(id_, NC_GLOBAL, name.c_str(), nullptr, nullptr) == NC_NOERR;
  }

  bool has_variable(const std::string& name) const {
    int variable = 0;
    return nc_inq_varid(id_, name.c_str(), &variable) == NC_NOERR;
  }

  Extents shape(const std::string& name) const {
    int count = 0;
    check(nc_inq_varndims(id_, variable(name), &count), name);
    std::vector<int> ids(count);
    check(nc_inq_vardimid(id_, variable(name), ids.data()), name);
    Extents extents(count);
    for (int i = 0; i < count; ++i) check(nc_inq_dimlen(id_, ids[i], &extents[i]), name);
    return extents;
  }

  /// Rows first..first+rows of the leading dimension, each of `width` values. A scalar is one row. With a
  /// `record`, that is the index of the leading dimension, and the rows are those of the next.
  template <class T>
  void write(const std::string& name, std::size_t first, std::size_t rows, std::size_t width, const T* values,
             std::optional<std::size_t> record = {}) {
    const auto [start, count] = slab(name, kNetcdfType<T>, first, rows, width, record);
    check(nc_put_vara(id_, variable(name), start.data(), count.data(), values), name);
  }

  template <class T>
  void read(const std::string& name, std::size_t first, std::size_t rows, std::size_t width, T* values,
            std::optional<std::size_t> record = {}) const {
    const auto [start, count] = slab(name, kNetcdfType<T>, first, rows, width, record);
    check(nc_get_vara(id_, variable(name), start.data(), count.data(), values), name);
  }

 private:
  int variable(const std::string& name) const {
    int id = 0;
    check(nc_inq_varid(id_, name.c_str(), &id), name);
    return id;
  }

  /// Checks type and width, so that no file can overrun the caller's buffer.
  std::pair<Extents, Extents> slab(const std::string& name, nc_type wanted, std::size_t first,
                                   std::size_t rows, std::size_t width,
                                   std::optional<std::size_t> record) const {
    nc_type type = NC_NAT;
    check(nc_inq_vartype(id_, variable(name), &type), name);
    const std::size_t leading = record ? 1 : 0;
    Extents count = shape(name);
    count.resize(std::max(count.size(), leading + 1), 1);
    double found = 1;
    for (std::size_t i = leading + 1; i < count.size(); ++i) found *= static_cast<double>(count[i]);
    check(type != wanted ? NC_EBADTYPE : found != static_cast<double>(width) ? NC_EEDGE : NC_NOERR, name);
    Extents start(count.size());
    start[0] = record.value_or(0);
    count[0] = 1;
    start[leading] = first;
    count[leading] = rows;
    return {start, count};
  }

  void check(int status, const std::string& part) const {
    if (status == NC_NOERR) return;
    if (reads_) fail<InvalidInput>(name_, ": cannot read ", part, ": ", nc_strerror(status));
    fail<OutputError>(name_, ": cannot write ", part, ": ", nc_strerror(status),
                      "; check the free space and the permissions");
  }

  std::string name_;
  bool reads_;
  int id_ = -1;
  Hdf5Handle hdf5_;
  std::optional<OutputFile> witness_;
};

}  // namespace ttkin::detail
