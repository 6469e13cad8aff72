#pragma once

namespace ttkin {

/// The version of the library.
inline constexpr const char* kVersion = "0.3.0";

}  // namespace ttkin
