#pragma once

#include <filesystem>
#include <map>
#include <optional>
#include <string>
#include <vector>

#include "driver/reading/toml/case_file.hpp"

namespace driver {

/// A flag that a driver takes. Without a default, it is off or the driver works its value out.
struct Flag {
  std::string name;
  std::string fallback{};
  std::string help{};  ///< may be left out for the flags that drivers share
};

/// A case file as it was read.
struct CaseText {
  std::string file;  ///< for messages
  std::string bytes;
};

/// A run's parameters as text, by flag name. Each getter refuses a value of the wrong kind with InvalidInput,
/// naming the flag and where the value came from.
class Settings {
 public:
  explicit Settings(const std::vector<Flag>& flags);

  /// Overrides what was there. `source` is for messages: "--nx", or "case.toml, line 3: nx".
  void give(const std::string& name, const std::string& value, const std::string& source);
  /// Sets the value unless it was given.
  void suggest(const std::string& name, const std::string& value);
  void suggest(const std::string& name, double value);

  /// The same for a value that follows the end time. The written case leaves it out, so that a restart with
  /// another end works it out anew.
  void derive(const std::string& name, double value);
  bool is_derived(const std::string& name) const { return values_.at(name).is_derived; }

  bool takes(const std::string& name) const { return values_.count(name) != 0; }
  bool has(const std::string& name) const { return takes(name) && !text(name).empty(); }
  bool is_given(const std::string& name) const { return takes(name) && !values_.at(name).source.empty(); }

  const std::string& text(const std::string& name) const { return values_.at(name).text; }
  bool is_on(const std::string& name) const;
  double number(const std::string& name) const;
  double positive(const std::string& name) const;
  double non_negative(const std::string& name) const;
  /// A whole number from `least` on.
  long count(const std::string& name, long least = 1) const;
  std::vector<double> numbers(const std::string& name) const;
  /// The position of the value among the choices.
  std::size_t choice(const std::string& name, const std::vector<std::string>& choices) const;
  [[noreturn]] void refuse(const std::string& name, const std::string& remedy) const;

  /// The content of the file that a flag names. It is kept, so that the run's folder and checkpoint can hold
  /// it.
  const std::string& attachment(const std::string& name) const { return attachments_.at(name); }
  void attach(const std::string& name, std::string bytes) { attachments_[name] = std::move(bytes); }
  const std::map<std::string, std::string>& attachments() const { return attachments_; }

  /// The command line's case file, or else a restart's.
  const std::optional<CaseText>& case_text() const { return case_text_; }
  void keep_case(CaseText text) { case_text_ = std::move(text); }

  /// Every value that is set, in the order of the flags, with numbers in their shortest exact form.
  std::vector<CaseEntry> entries() const;

 private:
  struct Value {
    std::string text, source;
    bool is_derived = false;
  };

  std::vector<std::string> order_;
  std::map<std::string, Value> values_;
  std::map<std::string, std::string> attachments_;
  std::optional<CaseText> case_text_;
};

/// The numbers of a list such as 1,0,2.5; nothing if it is anything else.
std::optional<std::vector<double>> parse_list(const std::string& text);

}  // namespace driver
