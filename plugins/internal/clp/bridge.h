// The calls that Outflow makes to CLP. CLP's own C interface cannot stop a solve.
#pragma once
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

// A batch of rows or columns: vector k has the entries from start[k] to start[k + 1].
#define CLP_BATCH \
  int count, const double *lower, const double *upper, const int *start, const int *index, const double *value

enum clp_status { CLP_OPTIMAL, CLP_INFEASIBLE, CLP_UNBOUNDED, CLP_STOPPED, CLP_FAILED };

const char *clp_version(void);
void *clp_new(void);
void clp_delete(void *model);
void clp_drop_columns(void *model, int count, const int *which);
void clp_drop_rows(void *model, int count, const int *which);
void clp_add_rows(void *model, CLP_BATCH);
void clp_add_columns(void *model, CLP_BATCH, const double *cost);
void clp_set_column_bounds(void *model, int column, double lower, double upper);
void clp_set_row_bounds(void *model, int row, double lower, double upper);
void clp_set_cost(void *model, int column, double cost);

// Fills values and duals if the status is CLP_OPTIMAL.
enum clp_status clp_solve(void *model, int dual, const int32_t *stop, double *values, double *duals, int *iterations);

#ifdef __cplusplus
}
#endif
