/* Queries on the arrays of an oracle file, which docs/oracle.md specifies. All of them are untrusted. */
#ifndef PL_ORACLE_H
#define PL_ORACLE_H

#include "planarlabels.h"

/* Numbers of `width` bits each: 1 to 56, or 64 for doubles. */
typedef struct {
    pl_bytes bytes;
    uint32_t width;
} packed;

/* In the order of ARRAYS in oracle/layout.py. Each list of arcs is three arrays. */
enum { FIRST_ARC, ARC_END, ARC_LENGTH, ARC_ARRAYS };
enum {
    HOME,
    FIRST_INNER,
    FIRST_GATE,
    GATE_ROW,
    LABEL_START,
    NEAREST_ROW,
    NEAREST_LENGTH,
    OUT_ARCS,
    IN_ARCS = OUT_ARCS + ARC_ARRAYS,
    PACKED_ARRAYS = IN_ARCS + ARC_ARRAYS
};

typedef struct {
    packed arrays[PACKED_ARRAYS];
    pl_bytes labels;
    uint64_t boundary_count, piece_size; /* piece_size is not 0 */
    double unit;
} oracle;

/* The distance, or else the estimate, for each of `count` pairs of vertex numbers. */
pl_status oracle_answers(const oracle *index, int estimate, const int64_t *sources, const int64_t *targets,
                         size_t count, double *answers);

#endif
