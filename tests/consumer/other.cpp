#include "everything.hpp"

double density_from_other_unit(const ttkin::TensorTrain<double>& f, const ttkin::VelocityGrid& grid) {
  return ttkin::moments(f, grid).density;
}
