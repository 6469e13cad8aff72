#pragma once

// The few routines of OpenBLAS that the library is measured against.

extern "C" {
void openblas_set_num_threads(int threads);
void dgemm_(const char* transpose_a, const char* transpose_b, const int* m, const int* n, const int* k,
            const double* alpha, const double* a, const int* lda, const double* b, const int* ldb,
            const double* beta, double* c, const int* ldc);
void dgees_(const char* vectors, const char* sort, int (*select)(const double*, const double*), const int* n,
            double* a, const int* lda, int* selected, double* re, double* im, double* u, const int* ldu,
            double* work, const int* work_size, int* flags, int* info);
void dtrsyl_(const char* transpose_a, const char* transpose_b, const int* sign, const int* m, const int* n,
             const double* a, const int* lda, const double* b, const int* ldb, double* c, const int* ldc,
             double* scale, int* info);
void dgbsv_(const int* n, const int* below, const int* above, const int* right_hand_sides, double* bands,
            const int* ldab, int* pivots, double* b, const int* ldb, int* info);
}
