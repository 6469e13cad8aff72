#pragma once

// The few routines of OpenBLAS that the library is measured against.

#include <complex>

extern "C" {
void openblas_set_num_threads(int threads);
void dgemm_(const char* transpose_a, const char* transpose_b, const int* m, const int* n, const int* k,
            const double* alpha, const double* a, const int* lda, const double* b, const int* ldb,
            const double* beta, double* c, const int* ldc);
void dgees_(const char* vectors, const char* sort, int (*select)(const double*, const double*), const int* n,
            double* a, const int* lda, int* selected, double* re, double* im, double* u, const int* ldu,
            double* work, const int* work_size, int* flags, int* info);
void dgtsv_(const int* n, const int* right_hand_sides, double* lower, double* diagonal, double* upper,
            double* b, const int* ldb, int* info);
void zgtsv_(const int* n, const int* right_hand_sides, std::complex<double>* lower,
            std::complex<double>* diagonal, std::complex<double>* upper, std::complex<double>* b,
            const int* ldb, int* info);
}
