// The calls that Outflow makes to CBC. CBC's own C interface cannot stop a search.
#pragma once
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

enum cbc_status { SEARCH_OPTIMAL, SEARCH_INFEASIBLE, SEARCH_UNBOUNDED, SEARCH_STOPPED, SEARCH_FAILED };

struct cbc_result {
  enum cbc_status status;
  int has_values, iterations;
};

const char *cbc_version(void);

// Column j has the entries from start[j] to start[j + 1]. The incumbent may be null.
// CBC keeps global state, so calls must not overlap.
struct cbc_result cbc_search(int rows, const double *row_lower, const double *row_upper,
                             int columns, const double *lower, const double *upper, const double *cost,
                             const int *start, const int *index, const double *value, const int *integer,
                             const double *incumbent, const int32_t *stop, uint64_t *bound, double *values);

#ifdef __cplusplus
}
#endif
