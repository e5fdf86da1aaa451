/* The search as a compiled loop over one block, for engine.py to measure against.
 *
 * engine.py supplies F and G as macros in x, y and z, and gives a missing variable one value.
 */
#include <math.h>

double best_of(const double *xs, long nx, const double *ys, long ny, const double *zs, long nz) {
  double best = -INFINITY;
  for (long i = 0; i < nx; i++)
    for (long j = 0; j < ny; j++)
      for (long k = 0; k < nz; k++) {
        const double x = xs[i], y = ys[j], z = zs[k];
        if (G) {
          const double f = F;
          if (f > best && isfinite(f)) best = f;
        }
      }
  return best;
}
