#include "driver/reading/formula/function_bounds.hpp"

#include <optional>

namespace driver {
namespace reading {
namespace {

// As in C++, what is not a number counts as true, and compares as false.
bool is_false(const Bounds& a) { return a.value.is_zero(); }
bool is_true(const Bounds& a) { return !a.value.holds(0); }

Effect truth(bool is_always, bool is_never) {
  return {{is_always ? 1.0 : 0.0, is_never ? 0.0 : 1.0}, 0, {!is_always && !is_never}};
}

bool is_steady(const Bounds& a) { return !a.is_undecided && !a.value.is_nan(); }

class BoundsOf {
 public:
  BoundsOf(const Expression& expression, const std::vector<Bounds>& found)
      : expression_(expression), found_(found) {}

  Bounds operator()(const Operation& operation, const Region& region) const {
    if (operation.kind == Kind::number) return {{operation.number, operation.number}};
    if (operation.kind == Kind::variable)
      return {region[operation.operands[0]], operation.uses_time() ? 1.0 : 0.0};
    const Bounds &a = found_[operation.operands[0]], &b = found_[operation.operands[1]];
    if (operation.kind == Kind::choose) return chosen(a, b, found_[operation.operands[2]], operation);
    if (const std::optional<Bounds> result = overruled(operation, a, b)) return *result;

    const Effect effect = effect_of(operation, a, b);
    Bounds result{effect.value, effect.slope};
    inherit(a, result);
    if (!is_unary(operation)) inherit(b, result);
    if (operation.is_condition() && (a.value.is_nan() || b.value.is_nan())) result.is_undecided = true;
    add_own(effect.changes, operation, result);
    // What stays the same hides whatever goes on inside it.
    if (result.value.width() == 0 && result.slope == 0) result.everywhere = result.travelling = {};
    return result;
  }

 private:
  using Kind = Operation::Kind;

  static bool is_unary(const Operation& operation) {
    return operation.kind == Kind::negate ||
           (operation.kind == Kind::call && std::holds_alternative<Unary>(operation.function->value));
  }

  static void inherit(const Bounds& part, Bounds& whole) {
    whole.everywhere.add(part.everywhere);
    whole.travelling.add(part.travelling);
    whole.is_undecided = whole.is_undecided || part.is_undecided;
  }

  /// The result, if one operand gives it whatever the other is.
  static std::optional<Bounds> overruled(const Operation& operation, const Bounds& a, const Bounds& b) {
    const bool multiplies = operation.kind == Kind::multiply && !(a.value * b.value).is_nan();
    const Shape shape = operation.function ? operation.function->shape : Shape::plain;
    for (const auto& [one, other] : {std::pair{&a, &b}, {&b, &a}}) {
      if (!is_steady(*one)) continue;
      if ((multiplies || operation.kind == Kind::both) && is_false(*one) && one->slope == 0) return Bounds{};
      if (operation.kind == Kind::either && is_true(*one)) return Bounds{{1, 1}};
      if (shape == Shape::largest && one->value.low > other->value.high && is_steady(*other)) return *one;
      if (shape == Shape::smallest && one->value.high < other->value.low && is_steady(*other)) return *one;
    }
    return std::nullopt;
  }

  Bounds chosen(const Bounds& condition, const Bounds& yes, const Bounds& no,
                const Operation& operation) const {
    if (is_true(condition) || is_false(condition)) {
      Bounds result = is_true(condition) ? yes : no;
      result.is_undecided = result.is_undecided || !is_steady(condition);
      return result;
    }
    Bounds result{Interval::around({yes.value.low, yes.value.high, no.value.low, no.value.high}),
                  std::max(yes.slope, no.slope)};
    for (const Bounds* part : {&condition, &yes, &no}) inherit(*part, result);
    const Operation& test = expression_[operation.operands[0]];
    if (!test.is_condition() && condition.slope > 0) add_own({true}, test, result);
    return result;
  }

  static Effect effect_of(const Operation& operation, const Bounds& a, const Bounds& b) {
    const Interval &p = a.value, &q = b.value;
    const bool are_equal = p.low == q.high && p.high == q.low;
    switch (operation.kind) {
      case Kind::negate: return {-p, a.slope};
      case Kind::add: return {p + q, a.slope + b.slope};
      case Kind::subtract: return {p - q, a.slope + b.slope};
      case Kind::multiply:
        return {p * q, times(p.largest_size(), b.slope) + times(q.largest_size(), a.slope)};
      case Kind::divide: {
        const Interval value = p / q;
        const double slope = a.slope + times(value.largest_size(), b.slope);
        return {value, times(slope, 1 / q.nearest_to_zero()), {false, false, relative_slope(b)}};
      }
      case Kind::power: return power_effect(a, b);
      case Kind::less: return truth(p.high < q.low, !(p.low < q.high));
      case Kind::at_most: return truth(p.high <= q.low, !(p.low <= q.high));
      case Kind::equal: return truth(are_equal, !p.meets(q));
      case Kind::unequal: return truth(!p.meets(q), are_equal);
      // These two jump only where an operand does.
      case Kind::both: return {truth(is_true(a) && is_true(b), is_false(a) || is_false(b)).value};
      case Kind::either: return {truth(is_true(a) || is_true(b), is_false(a) && is_false(b)).value};
      default:
        return is_unary(operation) ? unary_effect(*operation.function, a)
                                   : binary_effect(*operation.function, a, b);
    }
  }

  /// exp(-x^2 - t^2) has its pulse at one time everywhere, but x + t > 0 does not jump at one.
  void add_own(const Changes& own, const Operation& operation, Bounds& result) const {
    if (!operation.uses_time()) return;
    const auto operand = [&](int i) -> const Operation& { return expression_[operation.operands[i]]; };
    (operation.uses_more_than_time() ? result.travelling : result.everywhere).add({own.jump, own.corner});
    if (own.pace == 0) return;
    const bool travels = operation.kind == Kind::divide
                             ? operand(1).couples
                             : operand(0).couples || (!is_unary(operation) && operand(1).couples);
    (travels ? result.travelling : result.everywhere).add({false, false, own.pace});
  }

  const Expression& expression_;
  const std::vector<Bounds>& found_;
};

}  // namespace
}  // namespace reading

Bounds bounds_of(const reading::Expression& expression, const Region& region) {
  thread_local std::vector<Bounds> found;
  if (found.size() < expression.size()) found.resize(expression.size());
  const reading::BoundsOf bounds(expression, found);
  for (std::size_t i = 0; i < expression.size(); ++i) found[i] = bounds(expression[i], region);
  return found[expression.size() - 1];
}

}  // namespace driver
