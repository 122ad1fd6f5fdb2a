/* A distance from two compact sections, four slots or eight portals at a time.
 * It computes on 32-bit integers, and hands whatever might not fit them to the portable code.
 * So the answers are identical. */
#include "lanes_avx2.h"

#if PL_X86_VECTORS

enum {
    MOST_SLOTS = 32,
    MOST_PORTALS = 64,
    WIDEST_DELTA = 12, /* eight of them add up within half a lane, and a pair fits one field */
    WIDEST_VALUE = 27, /* sums of a few such values stay within 31 bits */
    NO_WAY = 0x7fffffff
};

/* Whatever a join needs of a list. The first eight are as in pl_list. */
enum {
    KIND,
    COUNT,
    FIRST_WIDTH,
    ALONG_WIDTH,
    ACROSS_WIDTH,
    EXPONENT,
    FLOOR,
    AT,
    STRIDE,
    ALONG_MASK,
    ACROSS_MASK,
    DELTAS, /* where the first portal's deltas would be, if it had any */
    LOW_BYTE,
    LOW_START,
    HIGH_BYTE,
    HIGH_START, /* how `fields` would load the first eight deltas */
    SHIFT,      /* from the list's steps to the finer of the two lists' */
    FIELDS
};

/* Four slots, worked out together: their outward lists in the low half, their inward ones in the high. */
typedef union {
    ints field[FIELDS];
    uint32_t lane[FIELDS * LANES];
} quad;

enum { QUAD = LANES / 2 };

typedef struct {
    pl_bytes bytes;
    const uint32_t *lane;
} list;

#define OF(list, field) ((list).lane[(field)*LANES])
#define PICK(values, lane) _mm256_shuffle_epi32(values, 0x55 * (lane))

typedef struct {
    quad quads[MOST_SLOTS / QUAD];
    __m128 floors[MOST_SLOTS / QUAD]; /* a little low, so that they never rule out too much */
    /* A bit for each slot: both lists have entries; they might overflow a lane; they are two-way and fit one
     * vector. */
    uint32_t open, too_wide, simple;
} slot_table;

/* The two heads, the source's in the low half. */
typedef struct {
    ints kind_bits, scale_bits, first_bits, width_bits, count_bits, floor_bits, gap, slots, last_load;
} heads;

LANE_INLINE heads heads_of(const pl_compact *from, const pl_compact *to) {
    ints one = _mm256_setr_epi32(from->kind_bits, from->scale_bits, from->first_bits, from->width_bits,
                                 to->kind_bits, to->scale_bits, to->first_bits, to->width_bits);
    ints two = _mm256_setr_epi32(from->count_bits, from->floor_bits, from->gap, from->slots, to->count_bits,
                                 to->floor_bits, to->gap, to->slots);
    return (heads){PICK(one, 0),
                   PICK(one, 1),
                   PICK(one, 2),
                   PICK(one, 3),
                   PICK(two, 0),
                   PICK(two, 1),
                   PICK(two, 2),
                   PICK(two, 3),
                   halves((uint32_t)from->bytes.size - LOAD_BYTES, (uint32_t)to->bytes.size - LOAD_BYTES)};
}

/* pl_open_list for four slots of both labels. `is_plain` says that they have only two-way paths. */
LANE_INLINE void open_lists(const heads *head, int directed, int is_plain, ints header, ints slot, ints *body,
                            ints *field) {
    ints kind = is_plain ? all(0) : take(&header, head->kind_bits), scale = take(&header, head->scale_bits);
    ints first_width = _mm256_slli_epi32(take(&header, head->first_bits), 1);
    ints along_width = add(take(&header, head->width_bits), all(PL_LEAST_WIDTH)), across_width = along_width;
    ints count = take(&header, head->count_bits);
    ints first = add(first_width, along_width), stride = add(along_width, along_width);
    if (directed) across_width = add(take(&header, head->width_bits), all(PL_LEAST_WIDTH));
    if (!is_plain) {
        ints is_hubs = equal(kind, PL_HUBS);
        stride = add(along_width, unless(is_hubs, across_width));
        first = choose(is_hubs, along_width,
                       choose(equal(kind, PL_ONE_WAY), add(first_width, first_width), first));
    }
    ints lead = subtract(first, stride);
    ints size = add(times(count, stride), unless(equal(count, 0), lead)), to_end = size;
    if (directed) {
        ints inward_field = take(&header, head->count_bits), is_separate = above(inward_field, all(0));
        ints inward_count = add(inward_field, is_separate), takes_inward = both(is_separate, halves(0, ~0u));
        ints inward_size = add(times(inward_count, stride), unless(equal(inward_count, 0), lead));
        size = add(size, inward_size);
        count = choose(takes_inward, inward_count, count);
        to_end = choose(takes_inward, inward_size, size);
    }
    ints end = add(*body, running_sums_of_halves(size)), is_scaled = above(scale, all(0));
    ints has_floor = both(is_scaled, above(head->slots, add(slot, all(1))));
    ints exponent = both(add(add(scale, head->gap), is_scaled), is_scaled);
    *body = last_of_halves(end);
    field[KIND] = kind;
    field[COUNT] = count;
    field[FIRST_WIDTH] = first_width;
    field[ALONG_WIDTH] = along_width;
    field[ACROSS_WIDTH] = across_width;
    field[EXPONENT] = exponent;
    field[FLOOR] = _mm256_sllv_epi32(both(has_floor, all(1)), head->floor_bits);
    field[AT] = subtract(end, to_end);
    field[STRIDE] = stride;
    field[ALONG_MASK] = low_ones(along_width);
    field[ACROSS_MASK] = low_ones(across_width);
    field[DELTAS] = add(field[AT], lead);
    field[LOW_BYTE] = least(_mm256_srli_epi32(field[DELTAS], 3), head->last_load);
    field[HIGH_BYTE] =
        least(_mm256_srli_epi32(add(field[DELTAS], _mm256_slli_epi32(stride, 2)), 3), head->last_load);
    field[LOW_START] = subtract(field[DELTAS], _mm256_slli_epi32(field[LOW_BYTE], 3));
    field[HIGH_START] = subtract(field[DELTAS], _mm256_slli_epi32(field[HIGH_BYTE], 3));
    field[SHIFT] = most(subtract(exponent, swap_halves(exponent)), all(0));
}

LANE_INLINE uint32_t in_either_half(ints flags) { return (lane_mask(flags) | lane_mask(flags) >> QUAD) & 15; }

/* A bit for each slot with a list that might overflow a lane. */
LANE_INLINE uint32_t overflowing(const ints *field) {
    ints delta = most(field[ALONG_WIDTH], field[ACROSS_WIDTH]);
    ints widest = add(most(add(delta, all(7)), field[FIRST_WIDTH]), field[SHIFT]);
    return in_either_half(either(either(above(widest, all(WIDEST_VALUE)), above(delta, all(WIDEST_DELTA))),
                                 above(field[COUNT], all(MOST_PORTALS))));
}

LANE_INLINE __m128 low_floors(const ints *field) {
    ints nearly_step = add(_mm256_slli_epi32(field[EXPONENT], 23), all(0x3f7fff00));
    __m256 floors = _mm256_mul_ps(_mm256_cvtepi32_ps(field[FLOOR]), _mm256_castsi256_ps(nearly_step));
    return _mm_add_ps(_mm256_castps256_ps128(floors), _mm256_extractf128_ps(floors, 1));
}

/* Returns 0 if a common slot is malformed. Slots past `common` count as empty. */
LANE_INLINE int open_slots(const pl_compact *from, const pl_compact *to, int is_plain, uint32_t common,
                           slot_table *slots) {
    heads head = heads_of(from, to);
    ints slot = both(lane_numbers(), all(QUAD - 1)),
         offsets = times(slot, halves(from->header_bits, to->header_bits));
    ints body = halves((uint32_t)from->bodies, (uint32_t)to->bodies), broken = all(0);
    uint32_t out_at = (uint32_t)from->headers, in_at = (uint32_t)to->headers, done = 0;
    uint32_t open = 0, too_wide = 0, involved = 0;
    do {
        uint32_t low = load_byte(from->bytes, out_at), high = load_byte(to->bytes, in_at);
        ints header = load_fields(from->bytes.data + low, to->bytes.data + high,
                                  add(offsets, halves(out_at - 8 * low, in_at - 8 * high)));
        ints *field = slots->quads[done / QUAD].field;
        open_lists(&head, !is_plain && from->directed, is_plain, both(header, above(all(common), slot)), slot,
                   &body, field);
        broken = either(broken, either(subtract(field[KIND], swap_halves(field[KIND])),
                                       above(field[KIND], all(PL_ONE_WAY))));
        uint32_t filled = lane_mask(above(field[COUNT], all(0)));
        open |= (filled & filled >> QUAD) << done;
        too_wide |= overflowing(field) << done;
        involved |=
            in_either_half(either(above(field[COUNT], all(LANES)), above(field[KIND], all(PL_TWO_WAY))))
            << done;
        slots->floors[done / QUAD] = low_floors(field);
        slot = add(slot, all(QUAD));
        out_at += QUAD * from->header_bits;
        in_at += QUAD * to->header_bits;
    } while ((done += QUAD) < common);
    slots->open = open;
    slots->too_wide = too_wide;
    slots->simple = ~(too_wide | involved);
    broken =
        either(broken, above(body, halves(8 * (uint32_t)from->bytes.size, 8 * (uint32_t)to->bytes.size)));
    return _mm256_testz_si256(broken, broken);
}

typedef struct {
    ints along, other;
} portals;

/* The first portal, in every lane. */
LANE_INLINE portals first_portal(list path, uint32_t kind) {
    uint64_t bits = long_window(path.bytes, OF(path, AT));
    uint32_t width = OF(path, kind == PL_ONE_WAY ? FIRST_WIDTH : ALONG_WIDTH);
    uint32_t one = _bzhi_u32((uint32_t)bits, width),
             other = _bzhi_u32((uint32_t)(bits >> width), OF(path, FIRST_WIDTH));
    if (kind == PL_ONE_WAY) return (portals){all(one >> 1 ^ (0u - (one & 1))), all(other)};
    uint32_t twice_length = one + 2 * OF(path, FLOOR), across = twice_length / 2 - other;
    return (portals){all(twice_length - across), all(across)};
}

LANE_INLINE ints first_fields(list path) {
    ints start = _mm256_blend_epi32(all_of(&OF(path, LOW_START)), all_of(&OF(path, HIGH_START)), 0xf0);
    ints offset = add(start, times(lane_numbers(), all_of(&OF(path, STRIDE))));
    return load_fields(path.bytes.data + OF(path, LOW_BYTE), path.bytes.data + OF(path, HIGH_BYTE), offset);
}

/* Eight portals from number `done`, which follow `before`. Lanes past the list repeat its last portal. */
LANE_INLINE portals next_portals(list path, uint32_t done, int other_ascends, portals before) {
    ints number = add(lane_numbers(), all(done));
    ints has_delta = both(above(number, all(0)), above(all_of(&OF(path, COUNT)), number));
    uint32_t at = OF(path, DELTAS) + done * OF(path, STRIDE);
    ints bits = both(done ? fields(path.bytes, at, &OF(path, STRIDE)) : first_fields(path), has_delta);
    ints across =
        both(_mm256_srlv_epi32(bits, all_of(&OF(path, ALONG_WIDTH))), all_of(&OF(path, ACROSS_MASK)));
    ints sums =
        running_sums(either(both(bits, all_of(&OF(path, ALONG_MASK))), _mm256_slli_epi32(across, 16)));
    ints other = _mm256_srli_epi32(sums, 16);
    return (portals){add(before.along, _mm256_blend_epi16(sums, all(0), 0xaa)),
                     other_ascends ? add(before.other, other) : subtract(before.other, other)};
}

LANE_INLINE portals last_portal(portals eight) {
    return (portals){last_lane(eight.along), last_lane(eight.other)};
}

LANE_INLINE portals aligned(portals values, list path, uint32_t kind) {
    ints shift = all_of(&OF(path, SHIFT));
    return (portals){_mm256_sllv_epi32(values.along, shift),
                     kind == PL_ONE_WAY ? values.other : _mm256_sllv_epi32(values.other, shift)};
}

LANE_INLINE ints lane_costs(portals out, ints along, ints other, uint32_t kind) {
    if (kind == PL_TWO_WAY) return most(add(out.along, other), add(out.other, along));
    return choose(above(out.other, other), all(NO_WAY), add(out.along, along));
}

#define ROTATED_COSTS(order)                                                                                 \
    lane_costs(out, _mm256_shuffle_epi32(in.along, order), _mm256_shuffle_epi32(in.other, order), kind)

/* The least cost of each lane of `out` with the four lanes of `in` in the same half. */
LANE_INLINE ints half_costs(portals out, portals in, uint32_t kind) {
    return least(least(lane_costs(out, in.along, in.other, kind), ROTATED_COSTS(0x39)),
                 least(ROTATED_COSTS(0x4e), ROTATED_COSTS(0x93)));
}

LANE_INLINE ints all_pair_costs(portals out, portals in, uint32_t kind) {
    portals swapped = {swap_halves(out.along), swap_halves(out.other)};
    return least(half_costs(out, in, kind), half_costs(swapped, in, kind));
}

LANE_INLINE ints join_paths(list outward, list inward, uint32_t kind, int is_short) {
    portals out = next_portals(outward, 0, 0, first_portal(outward, kind));
    portals in = next_portals(inward, 0, kind == PL_ONE_WAY, first_portal(inward, kind));
    portals leaving = aligned(out, outward, kind), arriving[MOST_PORTALS / LANES];
    arriving[0] = aligned(in, inward, kind);
    ints best = all_pair_costs(leaving, arriving[0], kind);
    if (is_short) return best;
    uint32_t vectors = 1;
    for (; vectors * LANES < OF(inward, COUNT); vectors++) {
        in = next_portals(inward, vectors * LANES, kind == PL_ONE_WAY, last_portal(in));
        arriving[vectors] = aligned(in, inward, kind);
        best = least(best, all_pair_costs(leaving, arriving[vectors], kind));
    }
    for (uint32_t done = LANES; done < OF(outward, COUNT); done += LANES) {
        out = next_portals(outward, done, 0, last_portal(out));
        for (uint32_t vector = 0; vector < vectors; vector++)
            best = least(best, all_pair_costs(aligned(out, outward, kind), arriving[vector], kind));
    }
    return best;
}

/* Eight hubs from number `done`: their lengths, and which of them have no connection. */
LANE_INLINE portals hub_lengths(list hubs, uint32_t done) {
    ints bits = fields(hubs.bytes, OF(hubs, AT) + done * OF(hubs, STRIDE), &OF(hubs, STRIDE));
    ints value =
        both(both(bits, all_of(&OF(hubs, ALONG_MASK))), above(all(OF(hubs, COUNT) - done), lane_numbers()));
    return (portals){_mm256_sllv_epi32(add(value, all(OF(hubs, FLOOR) - 1)), all_of(&OF(hubs, SHIFT))),
                     equal(value, 0)};
}

LANE_INLINE ints join_hubs(list outward, list inward) {
    ints best = all(NO_WAY);
    for (uint32_t done = 0; done < OF(outward, COUNT); done += LANES) {
        portals out = hub_lengths(outward, done), in = hub_lengths(inward, done);
        best = least(best, choose(either(out.other, in.other), all(NO_WAY), add(out.along, in.along)));
    }
    return best;
}

static pl_list plain_list(const uint32_t *lane) {
    list one = {.lane = lane};
    return (pl_list){OF(one, KIND),         OF(one, COUNT),    OF(one, FIRST_WIDTH), OF(one, ALONG_WIDTH),
                     OF(one, ACROSS_WIDTH), OF(one, EXPONENT), OF(one, FLOOR),       OF(one, AT)};
}

static __attribute__((noinline)) double portable_value(pl_bytes source, pl_bytes target,
                                                       const uint32_t *lane) {
    pl_list outward = plain_list(lane), inward = plain_list(lane + QUAD);
    double cost = pl_join_lists(source, &outward, target, &inward);
    double floor = pl_list_floor(&outward) + pl_list_floor(&inward);
    return cost > floor ? cost : floor;
}

LANE_INLINE double slot_value(list outward, list inward, uint32_t kind, int is_short) {
    int32_t cost = least_lane(kind == PL_HUBS ? join_hubs(outward, inward)
                                              : join_paths(outward, inward, kind, is_short));
    if (kind != PL_TWO_WAY && cost == NO_WAY) return INFINITY;
    uint32_t floor = (OF(outward, FLOOR) << OF(outward, SHIFT)) + (OF(inward, FLOOR) << OF(inward, SHIFT));
    double step = pl_power_of_two((int32_t)(OF(outward, EXPONENT) - OF(outward, SHIFT)));
    return (cost > (int32_t)floor ? cost : (int32_t)floor) * step;
}

/* A function for each kind keeps its values in registers. */
#define SLOT_VALUE(name, kind, is_short)                                                                     \
    static __attribute__((noinline)) LANE_TARGET double name(pl_bytes source, pl_bytes target,               \
                                                             const uint32_t *lane) {                         \
        return slot_value((list){source, lane}, (list){target, lane + QUAD}, kind, is_short);                \
    }
SLOT_VALUE(two_way_value, PL_TWO_WAY, 0)
SLOT_VALUE(hubs_value, PL_HUBS, 0)
SLOT_VALUE(one_way_value, PL_ONE_WAY, 0)
SLOT_VALUE(short_two_way_value, PL_TWO_WAY, 1)

/* The slots whose floors leave room for a shorter way than `best`. */
LANE_INLINE uint32_t promising(const slot_table *slots, uint32_t last_slot, double best) {
    __m128 limit = _mm_set1_ps(best < 0x1p120 ? (float)best : INFINITY);
    uint32_t mask = 0;
    for (uint32_t done = 0; done < last_slot; done += QUAD)
        mask |= (uint32_t)_mm_movemask_ps(_mm_cmplt_ps(slots->floors[done / QUAD], limit)) << done;
    return mask;
}

LANE_INLINE double least_value(pl_bytes source, pl_bytes target, const slot_table *slots) {
    double best = INFINITY;
    for (uint32_t open = slots->open; open;) {
        uint32_t slot = 31 - (uint32_t)__builtin_clz(open);
        const uint32_t *lane = slots->quads[slot / QUAD].lane + slot % QUAD;
        double value = slots->simple >> slot & 1     ? short_two_way_value(source, target, lane)
                       : slots->too_wide >> slot & 1 ? portable_value(source, target, lane)
                       : *lane == PL_TWO_WAY         ? two_way_value(source, target, lane)
                       : *lane == PL_HUBS            ? hubs_value(source, target, lane)
                                                     : one_way_value(source, target, lane);
        best = value < best ? value : best;
        open ^= 1u << slot;
        /* Near the top, trying every slot is quicker than waiting for this answer to rule some out. */
        if (slot >= QUAD) open &= promising(slots, slot, best);
    }
    return best;
}

LANE_INLINE int is_usual(const pl_compact *section) {
    return (section->header_bits <= WIDEST_FIELD) & (section->gap + (1u << section->scale_bits) < 100);
}

LANE_TARGET pl_status pl_compact_query_avx2(pl_bytes source, pl_bytes target, double *distance) {
    pl_compact from, to;
    if (!is_loadable(source) || !is_loadable(target) || !pl_open_compact(source, &from) ||
        !pl_open_compact(target, &to) ||
        !(is_usual(&from) & is_usual(&to) & (from.unit == to.unit) & (from.directed == to.directed)))
        return pl_compact_query_portable(source, target, distance);
    uint32_t common = pl_common_slots(&from, &to);
    if (common > MOST_SLOTS) return pl_compact_query_portable(source, target, distance);
    slot_table slots;
    int is_plain = !(from.directed | from.kind_bits | to.kind_bits);
    if (!(is_plain ? open_slots(&from, &to, 1, common, &slots) : open_slots(&from, &to, 0, common, &slots)))
        return PL_MALFORMED;
    *distance = least_value(source, target, &slots) * pl_power_of_two(from.unit);
    return PL_OK;
}

#else
typedef int pl_no_vector_code; /* C forbids an empty file */
#endif
