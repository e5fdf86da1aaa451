from explorer.problem.compiled import Code, Evaluator  # noqa: F401
