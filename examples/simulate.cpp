// Any species, fields, walls and collisions, from a case file. See docs/cases.md, and examples/cases/.

#include "driver/running/plasma/plasma_model.hpp"
#include "driver/running/program.hpp"

namespace {

class Simulate : public driver::Program {
 public:
  Simulate() {
    name = "simulate";
    description = "Any species, fields, walls and collisions, from a case file";
    takes_bare_case = true;
    // An automatic step of ars2 resolves a plasma period with 48 steps or more, so it gets about ten rows.
    flags = driver::with_output_flags({{"t-end"},
                                       {"steady"},
                                       {"dt"},
                                       {"cfl"},
                                       {"step-ends"},
                                       {"scheme", "rk4"},
                                       {"transport", "hybrid"},
                                       {"flux", "chang-cooper"},
                                       {"conservative", "false"},
                                       {"rank"},
                                       {"rank-tol"},
                                       {"coulomb-method"},
                                       {"coulomb-interval"},
                                       {"estimate-error"}},
                                      5);
  }

  std::vector<driver::CaseEntry> flags_in(const driver::CaseText& text) const override {
    return read(text).flags;
  }

  std::optional<std::string> difference(const driver::CaseText& a, const driver::CaseText& b) const override {
    return table_difference(read(a), read(b));
  }

  driver::Model build(driver::Settings& settings, const driver::Beginning& beginning,
                      const ttkin::Processes& processes) const override {
    const std::optional<driver::CaseText>& text = settings.case_text();
    if (!text) {
      throw ttkin::InvalidInput(
          "there is no case; give its file, such as landau.toml of examples/cases or the installed "
          "share/ttkin/cases, or --restart FILE");
    }
    return plasma_model(read(*text), settings, beginning, processes);
  }

 private:
  driver::PlasmaCase read(const driver::CaseText& text) const {
    std::vector<std::string> keys{"driver"};
    for (const driver::Flag& flag : flags) keys.push_back(flag.name);
    return driver::read_plasma_case(text.bytes, text.file, keys);
  }
};

}  // namespace

int main(int argc, char** argv) { return driver::run(argc, argv, Simulate()); }
