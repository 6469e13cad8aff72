#pragma once

#include <ttkin/io/checkpoint.hpp>
#include <ttkin/io/snapshots.hpp>
#include <ttkin/mpi/processes.hpp>
#include <ttkin/solver/full_tensor.hpp>
#include <ttkin/ttkin.hpp>

double density_from_other_unit(const ttkin::TensorTrain<double>& f, const ttkin::VelocityGrid& grid);
