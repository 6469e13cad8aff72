#pragma once

#include <algorithm>
#include <cmath>
#include <fstream>
#include <iomanip>
#include <iostream>
#include <map>
#include <sstream>
#include <stdexcept>
#include <string>
#include <type_traits>
#include <vector>

#include <Eigen/Core>

/// Named lists of numbers, which are printed one to a line or compared with such a print.
class Results {
 public:
  /// Takes numbers and Eigen matrices. Each may be off by `tolerance` times the larger of 1 and its size.
  template <class... Values>
  void add_within(double tolerance, const std::string& name, const Values&... values) {
    Entry entry{tolerance, {}};
    (append(entry.numbers, values), ...);
    if (!entries_.emplace(name, entry).second) throw std::logic_error("two results are named " + name);
  }

  template <class... Values>
  void add(const std::string& name, const Values&... values) {
    add_within(1e-10, name, values...);
  }

  void print() const {
    for (const auto& [name, entry] : entries_) std::cout << line(name, entry.numbers) << '\n';
  }

  /// Prints the differences. Stored results whose name begins with `absent` need not be here.
  bool match(const std::string& path, const std::string& absent) const {
    std::ifstream file(path);
    if (!file) throw std::runtime_error("cannot read " + path);
    auto left = entries_;
    bool same = true;
    for (std::string text; std::getline(file, text);) {
      std::istringstream words(text);
      std::string name;
      std::vector<double> stored;
      words >> name;
      for (double number = 0; words >> number;) stored.push_back(number);
      const auto found = left.extract(name);
      if (found ? found.mapped().is_near(stored) : !absent.empty() && name.rfind(absent, 0) == 0) continue;
      std::cout << "stored: " << text
                << "\nfound:  " << (found ? line(name, found.mapped().numbers) : "nothing") << '\n';
      same = false;
    }
    for (const auto& extra : left) std::cout << "not stored: " << extra.first << '\n';
    return same && left.empty();
  }

 private:
  struct Entry {
    double tolerance;
    std::vector<double> numbers;

    bool is_near(const std::vector<double>& stored) const {
      return std::equal(
          numbers.begin(), numbers.end(), stored.begin(), stored.end(),
          [&](double a, double b) { return std::abs(a - b) <= tolerance * std::max(1.0, std::abs(b)); });
    }
  };

  template <class Value>
  static void append(std::vector<double>& numbers, const Value& value) {
    if constexpr (std::is_arithmetic_v<Value>) {
      numbers.push_back(static_cast<double>(value));
    } else {
      for (Eigen::Index j = 0; j < value.cols(); ++j) {
        for (Eigen::Index i = 0; i < value.rows(); ++i) numbers.push_back(value(i, j));
      }
    }
  }

  static std::string line(const std::string& name, const std::vector<double>& numbers) {
    std::ostringstream text;
    text << std::setprecision(13) << name;
    for (const double number : numbers) text << ' ' << number;
    return text.str();
  }

  std::map<std::string, Entry> entries_;
};
