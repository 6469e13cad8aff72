#pragma once

#include <ttkin/error.hpp>

#include <array>
#include <string>

namespace ttkin {

/// The differences for the transport in x and the force in v.
enum class Transport {
  upwind2,  ///< the paper's second-order upwinding, in x and v
  limited,  ///< the same, with slopes in x limited at shocks
  upwind3,  ///< third order in x and v, for smooth problems
  upwind5,  ///< fifth order in x and v, for smooth problems
  weno5,    ///< the same, limited at shocks and kept positive; it takes vacuum
  hybrid    ///< weno5 where that is needed, and elsewhere higher orders; with schemes other than rk4, weno5
};

namespace detail {

struct TransportKind {
  Transport transport;
  const char* name;
  int order;  // at a side, and at a jump

  int radius() const { return transport == Transport::hybrid ? 4 : order == 5 ? 3 : 2; }
};

inline constexpr std::array kTransports{
    TransportKind{Transport::upwind2, "upwind2", 2}, TransportKind{Transport::limited, "limited", 2},
    TransportKind{Transport::upwind3, "upwind3", 3}, TransportKind{Transport::upwind5, "upwind5", 5},
    TransportKind{Transport::weno5, "weno5", 5},     TransportKind{Transport::hybrid, "hybrid", 5}};

inline bool takes_vacuum(Transport transport) {
  return transport == Transport::weno5 || transport == Transport::hybrid;
}

inline const TransportKind& kind_of(Transport transport) {
  for (const TransportKind& kind : kTransports) {
    if (kind.transport == transport) return kind;
  }
  fail<InvalidInput>("the transport is number ", static_cast<int>(transport),
                     "; give a named value of Transport");
}

}  // namespace detail

/// Its name in flags and files.
inline std::string to_string(Transport transport) {
  for (const detail::TransportKind& kind : detail::kTransports) {
    if (kind.transport == transport) return kind.name;
  }
  return "unknown";
}

}  // namespace ttkin
