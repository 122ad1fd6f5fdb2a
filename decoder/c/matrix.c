/* PLACEHOLDER: its owner overwrites this file. */
#include "sections.h"
pl_status pl_matrix(const pl_bytes *s, size_t n, const pl_bytes *t, size_t m, double *d) {
    pl_status status = PL_OK;
    for (size_t i = 0; i < n * m && !status; i++) status = pl_distance(s[i / m], t[i % m], d + i);
    return status;
}
