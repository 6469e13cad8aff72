#pragma once

#include <ttkin/error.hpp>

#include <functional>
#include <string>

#include "support/catch.hpp"

namespace support {

/// The message of the Exception that the action throws; empty if it throws none.
template <class Exception>
std::string message_of(const std::function<void()>& action) {
  try {
    action();
  } catch (const Exception& error) {
    return error.what();
  }
  return "";
}

}  // namespace support

/// The expression throws InvalidInput, with `cause` in its message.
#define CHECK_REFUSED(cause, ...) \
  CHECK_THAT(support::message_of<ttkin::InvalidInput>([&] { (void)(__VA_ARGS__); }), contains(cause))

/// The expression throws NumericalError, with `cause` in its message.
#define CHECK_BREAKS_DOWN(cause, ...) \
  CHECK_THAT(support::message_of<ttkin::NumericalError>([&] { (void)(__VA_ARGS__); }), contains(cause))
