//go:build cgo

#include "bridge.h"

#include <CbcConfig.h>

#include <CbcEventHandler.hpp>
#include <CbcModel.hpp>
#include <CbcSolver.hpp>
#include <OsiClpSolverInterface.hpp>
#include <algorithm>
#include <iterator>

namespace {

// What the running search shares with Go. CBC's stage callback takes no argument for it.
const int32_t *stop_flag;
double *shared_bound;

bool stopping() { return __atomic_load_n(stop_flag, __ATOMIC_RELAXED); }

void raise_bound(double bound) {
  if (bound > *shared_bound && std::abs(bound) < 1e50) __atomic_store(shared_bound, &bound, __ATOMIC_RELAXED);
}

class Watcher : public CbcEventHandler {
 public:
  CbcEventHandler *clone() const override { return new Watcher(*this); }
  CbcAction event(CbcEvent which) override {
    if (which != node && which != treeStatus) return noAction;
    if (stopping()) return stop;
    // Heuristics search restricted models, whose bounds do not hold for the whole.
    if (!model_->parentModel()) raise_bound(model_->getBestPossibleObjValue());
    return noAction;
  }
};

int after_stage(CbcModel *model, int stage) {
  constexpr int relaxation_solved = 1;
  if (stage != relaxation_solved) return 0;
  if (model->solver()->isProvenOptimal()) raise_bound(model->solver()->getObjValue());
  return stopping();
}

// CLP would otherwise replace Go's handler for Ctrl-C.
void leave_signals_alone(OsiClpSolverInterface &lp) {
  ClpSolve options;
  options.setSpecialOption(2, 1);
  lp.setSolveOptions(options);
}

void set_incumbent(CbcModel &model, const double *values) {
  std::vector<std::pair<std::string, double>> named;
  for (int j = 0; j < model.getNumCols(); j++) named.emplace_back(model.solver()->getColName(j), values[j]);
  model.setMIPStart(named);
}

cbc_status status_of(const CbcModel &model) {
  if (stopping()) return SEARCH_STOPPED;
  if (model.isProvenOptimal() && model.bestSolution()) return SEARCH_OPTIMAL;
  if (model.isContinuousUnbounded() || model.isProvenDualInfeasible()) return SEARCH_UNBOUNDED;
  return model.isProvenInfeasible() ? SEARCH_INFEASIBLE : SEARCH_FAILED;
}

}  // namespace

const char *cbc_version(void) { return CBC_VERSION; }

cbc_result cbc_search(int rows, const double *row_lower, const double *row_upper,
                      int columns, const double *lower, const double *upper, const double *cost,
                      const int *start, const int *index, const double *value, const int *integer,
                      const double *incumbent, const int32_t *stop, uint64_t *bound, double *values) try {
  stop_flag = stop;
  shared_bound = reinterpret_cast<double *>(bound);

  OsiClpSolverInterface lp;
  lp.messageHandler()->setLogLevel(0);
  leave_signals_alone(lp);
  lp.loadProblem(columns, rows, start, index, value, lower, upper, cost, row_lower, row_upper);
  for (int j = 0; j < columns; j++)
    if (integer[j]) lp.setInteger(j);

  // CbcMain1 brings the cuts and heuristics of the cbc program.
  CbcModel model(lp);
  CbcSolverUsefulData settings;
  CbcMain0(model, settings);
  settings.noPrinting_ = true;
  settings.useSignalHandler_ = false;
  Watcher watcher;
  model.passInEventHandler(&watcher);
  if (incumbent) set_incumbent(model, incumbent);
  const char *arguments[] = {"cbc", "-log", "0", "-slog", "0", "-solve", "-quit"};
  CbcMain1(std::size(arguments), arguments, model, after_stage, settings);

  const double *best = model.bestSolution();
  if (best) std::copy_n(best, columns, values);
  return {status_of(model), best != nullptr, model.getIterationCount()};
} catch (...) {
  return {SEARCH_FAILED, 0, 0};
}
