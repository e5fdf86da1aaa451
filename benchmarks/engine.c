/* The search as a compiled loop over one block, for engine.py to measure against.
 *
 * engine.py supplies F and G as macros. It maps x, y and z to the innermost of a, b and c, and
 * gives the other loops one value.
 */
#include <math.h>

double best_of(const double *as, long na, const double *bs, long nb, const double *cs, long nc) {
  double best = -INFINITY;
  for (long i = 0; i < na; i++)
    for (long j = 0; j < nb; j++)
      for (long k = 0; k < nc; k++) {
        const double a = as[i], b = bs[j], c = cs[k];
        if (G) {
          const double f = F;
          if (f > best && isfinite(f)) best = f;
        }
      }
  return best;
}
