"""Solves an MPS model on one thread. Usage: MODEL SECONDS; prints the seconds, whether it is proven, and the cost."""
import sys
import time

import highspy


def main() -> None:
    highs = highspy.Highs()
    options = {"output_flag": False, "threads": 1, "mip_rel_gap": 1e-9, "time_limit": float(sys.argv[2])}
    for name, value in options.items():
        highs.setOptionValue(name, value)
    if highs.readModel(sys.argv[1]) == highspy.HighsStatus.kError:
        sys.exit(f"HiGHS cannot read {sys.argv[1]}")
    started = time.perf_counter()
    highs.run()
    is_proven = highs.getModelStatus() in (highspy.HighsModelStatus.kOptimal, highspy.HighsModelStatus.kInfeasible)
    seconds = time.perf_counter() - started
    has_plan = highs.getInfo().primal_solution_status == highspy.SolutionStatus.kSolutionStatusFeasible
    print(seconds, "proven" if is_proven else "unproven", highs.getObjectiveValue() if has_plan else "inf")


if __name__ == "__main__":
    main()
