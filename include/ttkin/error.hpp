#pragma once

#include <cmath>
#include <locale>
#include <sstream>
#include <stdexcept>
#include <string>

namespace ttkin {

/// Base of everything the library throws.
class Error : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

/// An argument or an input file was refused. Nothing has changed.
class InvalidInput : public Error {
 public:
  using Error::Error;
};

/// A computation could not go on: a singular equation, or a time step that broke down.
class NumericalError : public Error {
 public:
  using Error::Error;
};

/// A file could not be written.
class OutputError : public Error {
 public:
  using Error::Error;
};

namespace detail {

template <class... Parts>
std::string text(const Parts&... parts) {
  std::ostringstream out;
  out.imbue(std::locale::classic());
  (out << ... << parts);
  return out.str();
}

template <class Exception, class... Parts>
[[noreturn, gnu::cold, gnu::noinline]] void fail(const Parts&... parts) {
  throw Exception(text(parts...));
}

/// Throws InvalidInput with the joined parts, which are formatted only then.
template <class... Parts>
void require(bool holds, Parts... parts) {
  if (!holds) fail<InvalidInput>(parts...);
}

inline void require_finite(const char* name, double value) {
  require(std::isfinite(value), name, " is ", value, "; give a finite number");
}

inline void require_positive(const char* name, double value) {
  require(std::isfinite(value) && value > 0, name, " is ", value, "; give a finite number above zero");
}

inline void require_non_negative(const char* name, double value) {
  require(std::isfinite(value) && value >= 0, name, " is ", value, "; give a finite number, zero or above");
}

}  // namespace detail
}  // namespace ttkin
