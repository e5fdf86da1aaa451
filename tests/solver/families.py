"""Textbook problems with random numbers, each with its optimum from a closed form or from SciPy."""

import math

import numpy as np
from scipy.optimize import brentq, minimize, minimize_scalar

from explorer import Problem


def names(count, letter="x"):
    return [f"{letter}{n}" for n in range(1, count + 1)]


def linear(numbers, variables):
    return " + ".join(f"({number})*{name}" for number, name in zip(numbers, variables, strict=True))


def quadratic(matrix, variables):
    pairs = [(a, b) for a in range(len(matrix)) for b in range(len(matrix))]
    return linear([matrix[pair] for pair in pairs], [f"{variables[a]}*{variables[b]}" for a, b in pairs])


def convex_quadratic(random):
    """It has a flat direction if the factor has fewer rows than columns."""
    x = names(random.integers(2, 9))
    factor = random.integers(-4, 5, (random.integers(len(x) - 1, len(x) + 2), len(x)))
    matrix, centre = factor.T @ factor, random.integers(-9, 10, len(x))
    text = f"{quadratic(matrix, x)} + {linear(-2 * matrix @ centre, x)} + 0.5"
    return Problem(minimize=text), 0.5 - centre @ matrix @ centre


def least_squares(random):
    x = names(random.integers(2, 6))
    rows = np.round(random.normal(size=(len(x) + 4, len(x))) * 10 + random.choice([0, 2000]), 1)
    data = np.round(random.normal(size=len(rows)) * 5, 2)
    text = " + ".join(f"({linear(row, x)} - ({each}))^2" for row, each in zip(rows, data, strict=True))
    return Problem(minimize=text), np.linalg.lstsq(rows, data)[1][0]


def _best_weights(f, count, *inequalities):
    constraints = [{"type": "eq", "fun": lambda w: w.sum() - 1}]
    constraints += [{"type": "ineq", "fun": each} for each in inequalities]
    start, options = np.ones(count) / count, {"ftol": 1e-14, "maxiter": 500}
    return minimize(f, start, bounds=[(0, 1)] * count, constraints=constraints, options=options).fun


def portfolio(random):
    x = names(random.integers(3, 9))
    factor = random.integers(-9, 10, (len(x) + 2, len(x)))
    risks, gains = factor.T @ factor / 10_000, random.integers(20, 150, len(x)) / 1000
    weights, variance = [f"{' + '.join(x)} = 1", f"{', '.join(x)} >= 0"], quadratic(risks, x)
    target, limit = round(gains.mean(), 3), round(risks.mean() * 1.2, 6)
    match random.integers(3):
        case 0:
            best = _best_weights(lambda w: 100 * w @ risks @ w, len(x), lambda w: w @ gains - target) / 100
            return Problem(minimize=variance, subject_to=[*weights, f"{linear(gains, x)} >= {target}"]), best
        case 1:
            best = -_best_weights(lambda w: -w @ gains, len(x), lambda w: 100 * (limit - w @ risks @ w))
            return Problem(maximize=linear(gains, x), subject_to=[*weights, f"{variance} <= {limit}"]), best
    best = -_best_weights(lambda w: -(w @ gains - 0.01) / math.sqrt(w @ risks @ w), len(x))
    return Problem(maximize=f"({linear(gains, x)} - 0.01)/sqrt({variance})", subject_to=weights), best


def entropy(random):
    p = names(random.integers(3, 13), "p")
    faces, mean = np.arange(1, len(p) + 1), round(random.uniform(1.3, len(p) - 0.3), 2)
    rate = brentq(lambda t: np.exp(t * faces) @ (faces - mean), -9, 9, xtol=1e-14)
    best = np.exp(rate * faces) / np.exp(rate * faces).sum()
    log, unit = [("log", 1), ("log2", math.log(2))][random.integers(2)]
    sign = random.choice([">", ">="])
    constraints = [f"{' + '.join(p)} = 1", f"{linear(faces, p)} = {mean}", f"{', '.join(p)} {sign} 0"]
    text = f"-({' + '.join(f'{each}*{log}({each})' for each in p)})"
    return Problem(maximize=text, subject_to=constraints), -best @ np.log(best) / unit


def container(random):
    a, b, c = random.integers(1, 20, 3).tolist()
    size = float(f"{10 ** random.uniform(-6, 7):.3g}")
    walls, pi = f"{a}*x*y + {b}*x*z + {c}*y*z", math.pi
    sense, text, constraint, best = [
        ("min", walls, f"x*y*z = {size}", 3 * (a * b * c * size**2) ** (1 / 3)),
        ("max", "x*y*z", f"{walls} = {size}", math.sqrt((size / 3) ** 3 / (a * b * c))),
        ("max", "x*y*z", f"{a}*x + {b}*y + {c}*z <= {size}", (size / 3) ** 3 / (a * b * c)),
        (
            "min",
            f"{a}*pi*x^2 + {2 * b}*pi*x*y",
            f"pi*x^2*y = {size}",
            3 * (a * pi * (b * size) ** 2) ** (1 / 3),
        ),
        ("min", "pi*x*sqrt(x^2 + y^2)", f"pi*x^2*y/3 = {size}", 3 * (3**0.5 * pi * size**2 / 2) ** (1 / 3)),
        ("min", "2*pi*x*y + 3*pi*x^2", f"pi*x^2*y + 2*pi*x^3/3 = {size}", (45 * pi * size**2) ** (1 / 3)),
        ("max", "2*x*y + pi*x^2/2", f"2*x + 2*y + pi*x = {size}", size**2 / (8 + 2 * pi)),
        ("max", "pi*x^2*y", f"x^2 + y^2/4 = {size}", 4 * pi * size**1.5 / 27**0.5),
        ("min", f"(x + {a})*(y + {b})", f"x*y = {size}", (math.sqrt(size) + math.sqrt(a * b)) ** 2),
        ("min", f"{a}*x*y + {b * size}/x + {c * size}/y", "x > 0", 3 * (a * b * c * size**2) ** (1 / 3)),
    ][random.integers(10)]
    positive = "x, y, z > 0" if "z" in text else "x, y > 0"
    return Problem(**{f"{sense}imize": text}, subject_to=[constraint, positive]), best


def utility(random):
    x = names(random.integers(2, 8))
    shares, prices = random.integers(1, 10, len(x)) / 10, random.integers(1, 50, len(x))
    budget = int(random.integers(10, 100_000))
    logarithm = shares @ np.log(budget * shares / shares.sum() / prices)
    constraints = [f"{linear(prices, x)} {random.choice(['=', '<='])} {budget}", f"{', '.join(x)} >= 0"]
    if random.integers(2):
        return Problem(maximize=linear(shares, [f"log({n})" for n in x]), subject_to=constraints), logarithm
    product = "*".join(f"{name}^{share}" for name, share in zip(x, shares, strict=True))
    return Problem(maximize=product, subject_to=constraints), math.exp(logarithm)


def periodic(random):
    a, b, m, n = random.integers(1, 7, 4).tolist()
    text, f = [
        ("{a}*sin({m}*t) + {b}*cos({n}*t)", lambda t: a * np.sin(m * t) + b * np.cos(n * t)),
        ("sin({m}*t)^2*cos({n}*t + {a})", lambda t: np.sin(m * t) ** 2 * np.cos(n * t + a)),
        ("{a}*sin(t)/({b} + 1 + cos({n}*t))", lambda t: a * np.sin(t) / (b + 1 + np.cos(n * t))),
        ("exp(cos({m}*t)) - {b}*sin(t)", lambda t: np.exp(np.cos(m * t)) - b * np.sin(t)),
    ][random.integers(4)]
    grid = np.linspace(0, 2 * math.pi, 200_001)
    peak = grid[f(grid).argmax()]
    best = -minimize_scalar(lambda t: -f(t), bounds=(peak - 1e-4, peak + 1e-4), options={"xatol": 1e-12}).fun
    angle = random.choice(["x", "(x/3)", "(pi*x/12)", "(0.01*(x - 80))"])
    bounds = [[], ["x > 0"], ["x <= -50"]][random.integers(3)]
    return Problem(maximize=text.format(a=a, b=b, m=m, n=n).replace("t", angle), subject_to=bounds), best


FAMILIES = (convex_quadratic, least_squares, portfolio, entropy, container, utility, periodic)
