#include "oracle.h"

#include "join.h"
#include "queue.h"

enum { DOUBLE_WIDTH = 64 };

/* Past the end there are zeros. */
PL_INLINE uint64_t number_at(const packed *array, uint64_t index) {
    return pl_low(pl_window(array->bytes, index * array->width), array->width);
}

PL_INLINE double length_at(const packed *array, uint64_t index) {
    if (array->width != DOUBLE_WIDTH) return (double)(int64_t)number_at(array, index);
    uint64_t bits = pl_window(array->bytes, index * DOUBLE_WIDTH);
    double length;
    memcpy(&length, &bits, sizeof length);
    return fabs(length);
}

PL_INLINE uint64_t capacity_of(const packed *array) { return 8 * (uint64_t)array->bytes.size / array->width; }

/* A boundary vertex has a row among the labels. Any other has a piece, and a number within it. */
typedef struct {
    int is_inner;
    uint64_t row, piece, local;
} home;

static home home_of(const oracle *index, int64_t vertex) {
    uint64_t value = number_at(&index->arrays[HOME], (uint64_t)vertex);
    if (value < index->boundary_count) return (home){.row = value};
    value -= index->boundary_count;
    return (home){.is_inner = 1, .piece = value / index->piece_size, .local = value % index->piece_size};
}

/* Working space, kept from one pair to the next. */
typedef struct {
    const oracle *index;
    /* The piece last searched. `length` has its inner vertices first, and then its gates. */
    uint64_t inner_count, gate_count, first_gate;
    double *length;
    size_t length_room;
    queue waiting;
    gate *gates;
    size_t gates_used, gate_room;
    join_space join;
} query;

/* ---- Inside one piece ---- */

static pl_status open_piece(query *state, home start, uint64_t *first_inner) {
    const packed *arrays = state->index->arrays;
    *first_inner = number_at(&arrays[FIRST_INNER], start.piece);
    state->inner_count = number_at(&arrays[FIRST_INNER], start.piece + 1) - *first_inner;
    state->first_gate = number_at(&arrays[FIRST_GATE], start.piece);
    state->gate_count = number_at(&arrays[FIRST_GATE], start.piece + 1) - state->first_gate;
    if (start.local >= state->inner_count || state->inner_count > state->index->piece_size ||
        state->gate_count > capacity_of(&arrays[GATE_ROW]))
        return PL_MALFORMED;
    size_t count = (size_t)(state->inner_count + state->gate_count);
    if (!(state->length = with_room(state->length, &state->length_room, count, sizeof(double))))
        return PL_NO_MEMORY;
    for (size_t local = 0; local < count; local++) state->length[local] = INFINITY;
    return PL_OK;
}

/* Dijkstra's search, in units, on paths that end at the first boundary vertex they meet. */
static pl_status search_piece(query *state, home start, int side) {
    const packed *arcs = &state->index->arrays[side == LEAVING ? OUT_ARCS : IN_ARCS];
    const packed first_arc = arcs[FIRST_ARC], arc_end = arcs[ARC_END], arc_length = arcs[ARC_LENGTH];
    uint64_t first_inner, arc_count = capacity_of(&arc_end);
    pl_status status = open_piece(state, start, &first_inner);
    if (status) return status;
    const uint64_t inner_count = state->inner_count, count = inner_count + state->gate_count;
    double *length = state->length;
    length[start.local] = 0;
    state->waiting.size = 0;
    status = queue_push(&state->waiting, 0, (size_t)start.local);
    while (!status && state->waiting.size) {
        queue_entry from = queue_pop(&state->waiting);
        if (from.key > length[from.item]) continue;
        uint64_t end = number_at(&first_arc, first_inner + from.item + 1);
        if (end > arc_count) return PL_MALFORMED;
        for (uint64_t arc = number_at(&first_arc, first_inner + from.item); arc < end && !status; arc++) {
            uint64_t next = number_at(&arc_end, arc);
            if (next >= count) return PL_MALFORMED;
            double walked = from.key + length_at(&arc_length, arc);
            if (!(walked < length[next])) continue;
            length[next] = walked;
            if (next < inner_count) status = queue_push(&state->waiting, walked, (size_t)next);
        }
    }
    return status;
}

/* After a search from `source`: the length of the shortest path that meets no boundary vertex. */
static double inner_length(const query *state, home source, home target) {
    int is_near = source.is_inner && target.is_inner && source.piece == target.piece;
    return is_near && target.local < state->inner_count ? state->length[target.local] * state->index->unit
                                                        : INFINITY;
}

/* ---- Gates ---- */

static pl_status add_gate(query *state, uint64_t row, double units, int side) {
    if (!(units < INFINITY)) return PL_OK;
    const oracle *index = state->index;
    uint64_t start = number_at(&index->arrays[LABEL_START], row);
    uint64_t end = number_at(&index->arrays[LABEL_START], row + 1);
    if (row >= index->boundary_count || start >= end || end > index->labels.size) return PL_MALFORMED;
    if (!(state->gates = with_room(state->gates, &state->gate_room, state->gates_used, sizeof(gate))))
        return PL_NO_MEMORY;
    gate *added = &state->gates[state->gates_used++];
    added->label = (pl_bytes){index->labels.data + start, (size_t)(end - start)};
    added->offset = units * index->unit;
    added->side = side;
#if defined(__GNUC__)
    __builtin_prefetch(added->label.data);
    __builtin_prefetch(added->label.data + added->label.size - 1);
#endif
    return PL_OK;
}

static pl_status add_all_gates(query *state, home start, int side) {
    if (!start.is_inner) return add_gate(state, start.row, 0, side);
    pl_status status = search_piece(state, start, side);
    for (uint64_t i = 0; !status && i < state->gate_count; i++) {
        uint64_t row = number_at(&state->index->arrays[GATE_ROW], state->first_gate + i);
        status = add_gate(state, row, state->length[state->inner_count + i], side);
    }
    return status;
}

/* A vertex whose component is a single piece has no nearest boundary vertex. */
static pl_status add_nearest_gate(query *state, int64_t vertex, int side) {
    const packed *arrays = state->index->arrays;
    uint64_t row = number_at(&arrays[NEAREST_ROW], (uint64_t)vertex);
    if (row == state->index->boundary_count) return PL_OK;
    return add_gate(state, row, length_at(&arrays[NEAREST_LENGTH], (uint64_t)vertex), side);
}

/* ---- One pair ---- */

static pl_status answer_distance(query *state, int64_t source, int64_t target, double *answer) {
    home from = home_of(state->index, source), to = home_of(state->index, target);
    pl_status status = add_all_gates(state, from, LEAVING);
    if (status) return status;
    *answer = inner_length(state, from, to);
    return add_all_gates(state, to, ARRIVING);
}

static pl_status answer_estimate(query *state, int64_t source, int64_t target, double *answer) {
    home from = home_of(state->index, source), to = home_of(state->index, target);
    pl_status status = PL_OK;
    if (from.is_inner && to.is_inner && from.piece == to.piece) status = search_piece(state, from, LEAVING);
    if (status || (status = add_nearest_gate(state, source, LEAVING))) return status;
    *answer = inner_length(state, from, to);
    return add_nearest_gate(state, target, ARRIVING);
}

pl_status oracle_answers(const oracle *index, int estimate, const int64_t *sources, const int64_t *targets,
                         size_t count, double *answers) {
    query state = {.index = index};
    pl_status status = PL_OK;
    for (size_t i = 0; i < count && !status; i++) {
        state.gates_used = 0;
        status = (estimate ? answer_estimate : answer_distance)(&state, sources[i], targets[i], &answers[i]);
        if (!status && state.gates_used)
            status = join_gates(state.gates, state.gates_used, &state.join, &answers[i]);
        if (!status && answers[i] < 0) status = PL_MALFORMED;
    }
    free(state.length);
    free(state.waiting.entries);
    free(state.gates);
    free_join_space(&state.join);
    return status;
}
