#include "driver/reading/flags/settings.hpp"

#include <algorithm>
#include <cmath>
#include <sstream>

#include "driver/reading/text/text_file.hpp"

namespace driver {

std::optional<std::vector<double>> parse_list(const std::string& text) {
  std::vector<double> list;
  std::istringstream items(text + ",");
  for (std::string item; std::getline(items, item, ',');) {
    const std::optional<double> number = parse_number(trim(item));
    if (!number) return std::nullopt;
    list.push_back(*number);
  }
  return list;
}

Settings::Settings(const std::vector<Flag>& flags) {
  for (const Flag& flag : flags) {
    order_.push_back(flag.name);
    values_[flag.name] = {flag.fallback, ""};
  }
}

void Settings::give(const std::string& name, const std::string& value, const std::string& source) {
  values_.at(name) = {value, source};
  if (value.empty()) refuse(name, "give a value, or leave it out");
}

void Settings::suggest(const std::string& name, const std::string& value) {
  if (!is_given(name)) values_.at(name).text = value;
}

void Settings::suggest(const std::string& name, double value) { suggest(name, format_number(value)); }

void Settings::derive(const std::string& name, double value) {
  if (!is_given(name)) values_.at(name) = {format_number(value), "", true};
}

void Settings::refuse(const std::string& name, const std::string& remedy) const {
  const Value& value = values_.at(name);
  throw ttkin::InvalidInput((value.source.empty() ? "--" + name : value.source) + " is " +
                            excerpt(value.text) + (value.source.empty() ? " by default; " : "; ") + remedy);
}

bool Settings::is_on(const std::string& name) const {
  return has(name) && choice(name, {"false", "true"}) == 1;
}

double Settings::number(const std::string& name) const {
  const std::optional<double> number = parse_number(text(name));
  if (!number) refuse(name, "give a finite number, such as 0.5 or 1e-3");
  return *number;
}

double Settings::positive(const std::string& name) const {
  if (number(name) <= 0) refuse(name, "give a number above zero");
  return number(name);
}

double Settings::non_negative(const std::string& name) const {
  if (number(name) < 0) refuse(name, "give a number that is not negative");
  return number(name);
}

long Settings::count(const std::string& name, long least) const {
  const double value = parse_number(text(name)).value_or(-1);
  if (value > 2e9)
    refuse(name, "that is more than memory or time allow; give a far smaller number, and at most 2000000000");
  if (value < static_cast<double>(least) || value != std::floor(value)) {
    refuse(name, "give a whole number, " + std::to_string(least) + " or more");
  }
  return static_cast<long>(value);
}

std::vector<double> Settings::numbers(const std::string& name) const {
  const auto list = parse_list(text(name));
  if (!list) refuse(name, "give finite numbers with commas between them");
  return *list;
}

std::size_t Settings::choice(const std::string& name, const std::vector<std::string>& choices) const {
  const auto found = std::find(choices.begin(), choices.end(), lower_case(text(name)));
  if (found != choices.end()) return found - choices.begin();
  std::string list;
  for (const std::string& option : choices) list += (list.empty() ? "" : ", ") + option;
  refuse(name, "give one of " + list);
}

std::vector<CaseEntry> Settings::entries() const {
  std::vector<CaseEntry> entries;
  for (const std::string& name : order_) {
    if (!has(name)) continue;
    std::string value = is_text_flag(name) ? text(name) : lower_case(text(name));
    if (const auto list = parse_list(value); list && !is_text_flag(name)) {
      value.clear();
      for (const double number : *list) value += (value.empty() ? "" : ",") + format_number(number);
    }
    entries.push_back({name, value, 0});
  }
  return entries;
}

}  // namespace driver
