// The parts of the GLPK binding that need callbacks.
#pragma once
#include <glpk.h>
#include <stdint.h>

// Silences this thread's GLPK. Fatal errors still print, to standard error.
void quieten(void);

// Runs branch and cut from an optimal relaxation, and returns glp_intopt's code.
// The incumbent counts from 1, and may be null.
int branch_and_cut(glp_prob *problem, const double *incumbent, const int32_t *stop, uint64_t *bound);
