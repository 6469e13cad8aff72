#pragma once

namespace ttkin {

inline constexpr const char* kVersion = "0.1.0";

}  // namespace ttkin
