#define CATCH_CONFIG_RUNNER  // Catch2 2 compiles its implementation here
#include "support/catch.hpp"

#if TTKIN_CATCH_VERSION == 3
#include <catch2/catch_session.hpp>
#endif

int main(int argc, char* argv[]) { return Catch::Session().run(argc, argv); }
