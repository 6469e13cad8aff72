#pragma once

#include <cmath>
#include <initializer_list>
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

/// Anything that can be streamed, by reference. One function then formats every message, which keeps
/// compile times down.
class Printable {
 public:
  template <class Value>
  explicit Printable(const Value& value) : value_(&value), print_(print<Value>) {}

  friend std::string join(std::initializer_list<Printable> parts);

 private:
  template <class Value>
  static void print(std::ostream& out, const void* value) {
    out << *static_cast<const Value*>(value);
  }

  const void* value_;
  void (*print_)(std::ostream&, const void*);
};

[[gnu::cold, gnu::noinline]] inline std::string join(std::initializer_list<Printable> parts) {
  std::ostringstream out;
  out.imbue(std::locale::classic());
  for (const Printable& part : parts) part.print_(out, part.value_);
  return out.str();
}

template <class Exception>
[[noreturn, gnu::cold, gnu::noinline]] void throw_joined(std::initializer_list<Printable> parts) {
  throw Exception(join(parts));
}

template <class... Parts>
std::string text(Parts... parts) {
  return join({Printable(parts)...});
}

template <class Exception, class... Parts>
[[noreturn, gnu::cold, gnu::noinline]] void fail(Parts... parts) {
  throw_joined<Exception>({Printable(parts)...});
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
