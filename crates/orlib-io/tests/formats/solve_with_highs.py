"""Prints the optimum of each model named on the command line, or inf if it is infeasible."""

import math
import sys

import highspy


def optimum(path: str) -> float:
    highs = highspy.Highs()
    highs.setOptionValue("output_flag", False)
    highs.setOptionValue("mip_rel_gap", 0.0)
    if highs.readModel(path) != highspy.HighsStatus.kOk:
        sys.exit(f"HiGHS does not read {path} cleanly")
    highs.run()
    status = highs.getModelStatus()
    if status == highspy.HighsModelStatus.kInfeasible:
        return math.inf
    if status != highspy.HighsModelStatus.kOptimal:
        sys.exit(f"HiGHS ends {path} with {status}")
    return highs.getObjectiveValue()


for model in sys.argv[1:]:
    print(optimum(model))
