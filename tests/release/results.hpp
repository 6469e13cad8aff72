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
  /// Takes numbers, Eigen matrices and lists of Primitives. Each quantity may be off by `tolerance` times its
  /// own largest value. A list has three quantities: density, velocity and temperature.
  template <class... Values>
  void add_within(double tolerance, const std::string& name, const Values&... values) {
    Entry entry{tolerance};
    (entry.append(values), ...);
    if (!entries_.emplace(name, entry).second) throw std::logic_error("two results are named " + name);
  }

  template <class... Values>
  void add(const std::string& name, const Values&... values) {
    add_within(1e-10, name, values...);
  }

  bool has(const std::string& name) const { return entries_.count(name) > 0; }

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
  /// What rounding leaves of a zero, in these programs' units.
  static constexpr double kRounding = 1e-12;

  struct Entry {
    double tolerance;
    std::vector<double> numbers{};
    std::vector<std::size_t> quantities{};  // of each number
    std::size_t quantity_count = 0;

    void push(double number, std::size_t part = 0) {
      numbers.push_back(number);
      quantities.push_back(quantity_count + part);
    }

    template <class Value>
    void append(const Value& value) {
      if constexpr (std::is_arithmetic_v<Value>) {
        push(static_cast<double>(value));
      } else {
        for (Eigen::Index j = 0; j < value.cols(); ++j) {
          for (Eigen::Index i = 0; i < value.rows(); ++i) push(value(i, j));
        }
      }
      ++quantity_count;
    }

    template <class Gas>
    void append(const std::vector<Gas>& cells) {
      for (const auto& [density, velocity, temperature] : cells) {
        push(density, 0);
        for (int d = 0; d < 3; ++d) push(velocity[d], 1);
        push(temperature, 2);
      }
      quantity_count += 3;
    }

    bool is_near(const std::vector<double>& stored) const {
      if (stored.size() != numbers.size()) return false;
      std::vector<double> sizes(quantity_count);
      for (std::size_t i = 0; i < stored.size(); ++i)
        sizes[quantities[i]] = std::max(sizes[quantities[i]], std::abs(stored[i]));
      for (std::size_t i = 0; i < stored.size(); ++i) {
        const double bound = std::max(tolerance * sizes[quantities[i]], kRounding);
        if (!(std::abs(numbers[i] - stored[i]) <= bound)) return false;
      }
      return true;
    }
  };

  static std::string line(const std::string& name, const std::vector<double>& numbers) {
    std::ostringstream text;
    text << std::setprecision(13) << name;
    for (const double number : numbers) text << ' ' << number;
    return text.str();
  }

  std::map<std::string, Entry> entries_;
};
