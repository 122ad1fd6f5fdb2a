/* A distance from two compact sections, eight slot headers or eight portals at a time.
 * It computes on 32-bit integers, and hands whatever might not fit them, and every error, to the
 * portable code. So the answers are identical. */
#include "compact.h"

#if PL_X86_VECTORS
#include <immintrin.h>

#define TARGET __attribute__((target("avx2,bmi,bmi2,popcnt")))
#define VECTOR_INLINE PL_INLINE TARGET

enum {
    LANES = 8,
    MOST_SLOTS = 32,
    MOST_PORTALS = 64,
    WIDEST_LANE = 25,  /* with up to 7 bits before it, a field fits a lane */
    WIDEST_DELTA = 12, /* eight of them add up within half a lane, and a pair fits one field */
    WIDEST_VALUE = 27, /* sums of a few such values stay within 31 bits */
    LOAD_BYTES = 16
};

typedef __m256i ints;

VECTOR_INLINE ints all(uint32_t value) { return _mm256_set1_epi32((int)value); }
VECTOR_INLINE ints add(ints one, ints other) { return _mm256_add_epi32(one, other); }
VECTOR_INLINE ints subtract(ints one, ints other) { return _mm256_sub_epi32(one, other); }
VECTOR_INLINE ints both(ints one, ints other) { return _mm256_and_si256(one, other); }
VECTOR_INLINE ints either(ints one, ints other) { return _mm256_or_si256(one, other); }
VECTOR_INLINE ints above(ints one, ints other) { return _mm256_cmpgt_epi32(one, other); }
VECTOR_INLINE ints equal(ints one, uint32_t other) { return _mm256_cmpeq_epi32(one, all(other)); }
VECTOR_INLINE ints lane_numbers(void) { return _mm256_setr_epi32(0, 1, 2, 3, 4, 5, 6, 7); }
VECTOR_INLINE ints last_lane(ints values) { return _mm256_permutevar8x32_epi32(values, all(LANES - 1)); }
VECTOR_INLINE uint32_t lane_mask(ints flags) {
    return (uint32_t)_mm256_movemask_ps(_mm256_castsi256_ps(flags));
}
/* Of values below 2 ** 15. */
VECTOR_INLINE ints times(ints one, ints other) { return _mm256_madd_epi16(one, other); }

VECTOR_INLINE ints take(ints *bits, uint32_t width) {
    ints value = both(*bits, all((1u << width) - 1));
    *bits = _mm256_srlv_epi32(*bits, all(width));
    return value;
}

VECTOR_INLINE ints running_sums(ints values) {
    values = add(values, _mm256_slli_si256(values, 4));
    values = add(values, _mm256_slli_si256(values, 8));
    ints half_totals = _mm256_shuffle_epi32(values, 0xff);
    return add(values, _mm256_permute2x128_si256(half_totals, half_totals, 0x08));
}

/* Lane i starts with the bits from at + i * stride. The loads are held inside the section, so a
 * field that lies past its end is wrong but harmless. */
VECTOR_INLINE ints fields(pl_bytes bytes, uint32_t at, uint32_t stride) {
    uint32_t last = (uint32_t)bytes.size - LOAD_BYTES, low = at / 8, high = (at + 4 * stride) / 8;
    low = low < last ? low : last;
    high = high < last ? high : last;
    ints loaded =
        _mm256_loadu2_m128i((const __m128i *)(bytes.data + high), (const __m128i *)(bytes.data + low));
    ints offset = add(_mm256_blend_epi32(all(at - 8 * low), all(at - 8 * high), 0xf0),
                      times(lane_numbers(), all(stride)));
    ints first_of_lane =
        _mm256_setr_epi32(0, 0x04040404, 0x08080808, 0x0c0c0c0c, 0, 0x04040404, 0x08080808, 0x0c0c0c0c);
    ints byte =
        _mm256_add_epi8(_mm256_shuffle_epi8(_mm256_srli_epi32(offset, 3), first_of_lane), all(0x03020100));
    return _mm256_srlv_epi32(_mm256_shuffle_epi8(loaded, byte), both(offset, all(7)));
}

typedef union {
    ints vector[MOST_SLOTS / LANES];
    uint32_t slot[MOST_SLOTS];
} column;

/* One direction of the common slots, a column for each field of pl_list. */
typedef struct {
    column kind, count, first_width, along_width, across_width, exponent, floor, at;
} list_table;

VECTOR_INLINE ints list_bits(ints kind, ints count, ints first_width, ints along_width, ints across_width) {
    ints is_hubs = equal(kind, PL_HUBS);
    ints stride = add(along_width, _mm256_andnot_si256(is_hubs, across_width));
    ints first = add(first_width, _mm256_blendv_epi8(along_width, first_width, equal(kind, PL_ONE_WAY)));
    ints extra = _mm256_andnot_si256(either(is_hubs, equal(count, 0)), subtract(first, stride));
    return add(times(count, stride), extra);
}

/* pl_open_list for the slots of one vector. Those past `common` count as empty. */
VECTOR_INLINE void open_lists(const pl_compact *section, uint32_t vector, uint32_t common, int inward,
                              ints *body, list_table *table) {
    ints slot = add(lane_numbers(), all(vector * LANES));
    uint32_t at = (uint32_t)section->headers + vector * LANES * section->header_bits;
    ints header = both(fields(section->bytes, at, section->header_bits), above(all(common), slot));
    ints kind = take(&header, section->kind_bits), scale = take(&header, section->scale_bits);
    ints first_width = _mm256_slli_epi32(take(&header, section->first_bits), 1);
    ints along_width = add(take(&header, section->width_bits), all(PL_LEAST_WIDTH));
    ints count = take(&header, section->count_bits);
    ints across_width =
        section->directed ? add(take(&header, section->width_bits), all(PL_LEAST_WIDTH)) : along_width;
    ints size = list_bits(kind, count, first_width, along_width, across_width), to_end = size;
    if (section->directed) {
        ints inward_field = take(&header, section->count_bits), is_separate = above(inward_field, all(0));
        ints inward_count = add(inward_field, is_separate);
        ints inward_size = list_bits(kind, inward_count, first_width, along_width, across_width);
        to_end = size = add(size, inward_size);
        if (inward) {
            count = _mm256_blendv_epi8(count, inward_count, is_separate);
            to_end = _mm256_blendv_epi8(size, inward_size, is_separate);
        }
    }
    ints end = add(*body, running_sums(size)), is_scaled = above(scale, all(0));
    *body = last_lane(end);
    table->kind.vector[vector] = kind;
    table->count.vector[vector] = count;
    table->first_width.vector[vector] = first_width;
    table->along_width.vector[vector] = along_width;
    table->across_width.vector[vector] = across_width;
    table->exponent.vector[vector] = both(add(scale, all(section->gap - 1)), is_scaled);
    table->floor.vector[vector] =
        both(all(1u << section->floor_bits), both(is_scaled, above(all(section->slots - 1), slot)));
    table->at.vector[vector] = subtract(end, to_end);
}

VECTOR_INLINE pl_list list_at(const list_table *table, uint32_t slot) {
    return (pl_list){table->kind.slot[slot],         table->count.slot[slot],
                     table->first_width.slot[slot],  table->along_width.slot[slot],
                     table->across_width.slot[slot], table->exponent.slot[slot],
                     table->floor.slot[slot],        table->at.slot[slot]};
}

/* The widest that a value of the list can be, in bits, when its steps are 2 ** shift of ours. */
VECTOR_INLINE ints widest_values(const list_table *table, uint32_t vector, ints shift) {
    ints delta = _mm256_max_epi32(table->along_width.vector[vector], table->across_width.vector[vector]);
    ints widest =
        _mm256_max_epi32(add(delta, all(6)), _mm256_max_epi32(table->first_width.vector[vector], all(8)));
    ints is_unusual =
        either(above(delta, all(WIDEST_DELTA)), above(table->count.vector[vector], all(MOST_PORTALS)));
    return add(add(widest, shift), both(is_unusual, all(WIDEST_VALUE)));
}

typedef struct {
    ints along, other;
} portals;

/* The first portal, in every lane. */
VECTOR_INLINE portals first_portal(pl_bytes bytes, const pl_list *list, uint32_t kind, uint32_t *deltas) {
    uint64_t bits = pl_window(bytes, list->at);
    uint32_t width = kind == PL_ONE_WAY ? list->first_width : list->along_width;
    uint32_t one = pl_take(&bits, width), other = pl_take(&bits, list->first_width);
    *deltas = (uint32_t)list->at + width + list->first_width;
    if (kind == PL_ONE_WAY) return (portals){all(one >> 1 ^ (0u - (one & 1))), all(other)};
    return (portals){all((one + 1) / 2 + list->floor + other), all(one / 2 + list->floor - other)};
}

/* Eight portals from number `done`, which follow `before`. Lanes past the list repeat its last portal. */
VECTOR_INLINE portals next_portals(pl_bytes bytes, const pl_list *list, uint32_t deltas, uint32_t done,
                                   int other_ascends, portals before) {
    uint32_t stride = list->along_width + list->across_width;
    ints number = add(lane_numbers(), all(done));
    ints has_delta = both(above(number, all(0)), above(all(list->count), number));
    ints bits = both(fields(bytes, deltas + done * stride - stride, stride), has_delta);
    ints along = take(&bits, list->along_width);
    ints sums = running_sums(either(along, _mm256_slli_epi32(take(&bits, list->across_width), 16)));
    ints other = _mm256_srli_epi32(sums, 16);
    return (portals){add(before.along, both(sums, all(0xffff))),
                     other_ascends ? add(before.other, other) : subtract(before.other, other)};
}

VECTOR_INLINE portals shifted(portals values, uint32_t kind, uint32_t shift) {
    return (portals){_mm256_sllv_epi32(values.along, all(shift)),
                     kind == PL_ONE_WAY ? values.other : _mm256_sllv_epi32(values.other, all(shift))};
}

#define NO_WAY 0x7fffffff

VECTOR_INLINE ints lane_costs(portals out, ints along, ints other, uint32_t kind) {
    if (kind == PL_TWO_WAY) return _mm256_max_epi32(add(out.along, other), add(out.other, along));
    return _mm256_blendv_epi8(add(out.along, along), all(NO_WAY), above(out.other, other));
}

#define ROTATED_COSTS(order)                                                                                 \
    lane_costs(out, _mm256_shuffle_epi32(in.along, order), _mm256_shuffle_epi32(in.other, order), kind)

/* The least cost of each lane of `out` with the four lanes of `in` in the same half. */
VECTOR_INLINE ints half_costs(portals out, portals in, uint32_t kind) {
    return _mm256_min_epi32(_mm256_min_epi32(lane_costs(out, in.along, in.other, kind), ROTATED_COSTS(0x39)),
                            _mm256_min_epi32(ROTATED_COSTS(0x4e), ROTATED_COSTS(0x93)));
}

VECTOR_INLINE ints all_pair_costs(portals out, portals in, uint32_t kind) {
    portals swapped = {_mm256_permute4x64_epi64(in.along, 0x4e), _mm256_permute4x64_epi64(in.other, 0x4e)};
    return _mm256_min_epi32(half_costs(out, in, kind), half_costs(out, swapped, kind));
}

VECTOR_INLINE ints join_paths(pl_bytes source, const pl_list *outward, pl_bytes target, const pl_list *inward,
                              uint32_t exponent, uint32_t kind) {
    uint32_t out_deltas, in_deltas, out_shift = outward->exponent - exponent,
                                    in_shift = inward->exponent - exponent;
    portals out = first_portal(source, outward, kind, &out_deltas),
            in = first_portal(target, inward, kind, &in_deltas);
    out = next_portals(source, outward, out_deltas, 0, 0, out);
    in = next_portals(target, inward, in_deltas, 0, kind == PL_ONE_WAY, in);
    if (((outward->count - 1) | (inward->count - 1)) < LANES)
        return all_pair_costs(shifted(out, kind, out_shift), shifted(in, kind, in_shift), kind);

    portals arriving[MOST_PORTALS / LANES];
    uint32_t vectors = 0;
    for (;;) {
        arriving[vectors++] = shifted(in, kind, in_shift);
        if (vectors * LANES >= inward->count) break;
        in = (portals){last_lane(in.along), last_lane(in.other)};
        in = next_portals(target, inward, in_deltas, vectors * LANES, kind == PL_ONE_WAY, in);
    }
    ints best = all(NO_WAY);
    for (uint32_t done = LANES;; done += LANES) {
        for (uint32_t vector = 0; vector < vectors; vector++)
            best =
                _mm256_min_epi32(best, all_pair_costs(shifted(out, kind, out_shift), arriving[vector], kind));
        if (done >= outward->count) return best;
        out = (portals){last_lane(out.along), last_lane(out.other)};
        out = next_portals(source, outward, out_deltas, done, 0, out);
    }
}

VECTOR_INLINE ints hub_values(pl_bytes bytes, const pl_list *list, uint32_t done) {
    ints bits = fields(bytes, (uint32_t)list->at + done * list->along_width, list->along_width);
    return both(take(&bits, list->along_width), above(all(list->count - done), lane_numbers()));
}

VECTOR_INLINE ints join_hubs(pl_bytes source, const pl_list *outward, pl_bytes target, const pl_list *inward,
                             uint32_t exponent) {
    ints best = all(NO_WAY);
    for (uint32_t done = 0; done < outward->count && done < inward->count; done += LANES) {
        ints out = hub_values(source, outward, done), in = hub_values(target, inward, done);
        ints sum =
            add(_mm256_sllv_epi32(add(out, all(outward->floor - 1)), all(outward->exponent - exponent)),
                _mm256_sllv_epi32(add(in, all(inward->floor - 1)), all(inward->exponent - exponent)));
        best =
            _mm256_min_epi32(best, _mm256_blendv_epi8(sum, all(NO_WAY), either(equal(out, 0), equal(in, 0))));
    }
    return best;
}

VECTOR_INLINE double join_lists(pl_bytes source, const pl_list *outward, pl_bytes target,
                                const pl_list *inward) {
    uint32_t exponent = outward->exponent < inward->exponent ? outward->exponent : inward->exponent;
    ints costs =
        outward->kind == PL_TWO_WAY ? join_paths(source, outward, target, inward, exponent, PL_TWO_WAY)
        : outward->kind == PL_HUBS  ? join_hubs(source, outward, target, inward, exponent)
                                    : join_paths(source, outward, target, inward, exponent, PL_ONE_WAY);
    __m128i half = _mm_min_epi32(_mm256_castsi256_si128(costs), _mm256_extracti128_si256(costs, 1));
    half = _mm_min_epi32(half, _mm_shuffle_epi32(half, 0x4e));
    int32_t least = _mm_cvtsi128_si32(_mm_min_epi32(half, _mm_shuffle_epi32(half, 0xb1)));
    return least == NO_WAY ? INFINITY : least * pl_power_of_two((int32_t)exponent);
}

/* Floors as floats are a little low, so that they never rule out a piece that the exact ones would not. */
VECTOR_INLINE __m256 low_floors(const list_table *table, uint32_t vector) {
    __m256 step =
        _mm256_castsi256_ps(add(_mm256_slli_epi32(table->exponent.vector[vector], 23), all(0x3f7fff00)));
    return _mm256_mul_ps(_mm256_cvtepi32_ps(table->floor.vector[vector]), step);
}

VECTOR_INLINE int is_usual(const pl_compact *section) {
    return (section->bytes.size - LOAD_BYTES < 1u << 24) & (section->header_bits <= WIDEST_LANE) &
           (section->gap + (1u << section->scale_bits) < 100);
}

TARGET pl_status pl_compact_query_avx2(pl_bytes source, pl_bytes target, double *distance) {
    pl_compact from, to;
    if (!pl_open_compact(source, &from) || !pl_open_compact(target, &to) ||
        !(is_usual(&from) & is_usual(&to) & (from.unit == to.unit)))
        return pl_compact_query_portable(source, target, distance);
    uint32_t common = pl_common_slots(&from, &to), vectors = (common + LANES - 1) / LANES;
    if (common > MOST_SLOTS) return pl_compact_query_portable(source, target, distance);

    list_table out, in;
    __m256 floors[MOST_SLOTS / LANES];
    ints out_body = all((uint32_t)from.bodies), in_body = all((uint32_t)to.bodies), broken = all(0);
    uint32_t open = 0, too_wide = 0;
    for (uint32_t vector = 0; vector < vectors; vector++) {
        open_lists(&from, vector, common, 0, &out_body, &out);
        open_lists(&to, vector, common, 1, &in_body, &in);
        ints kind = out.kind.vector[vector],
             exponent = _mm256_min_epi32(out.exponent.vector[vector], in.exponent.vector[vector]);
        broken = either(broken, either(subtract(kind, in.kind.vector[vector]), above(kind, all(PL_ONE_WAY))));
        ints widest =
            _mm256_max_epi32(widest_values(&out, vector, subtract(out.exponent.vector[vector], exponent)),
                             widest_values(&in, vector, subtract(in.exponent.vector[vector], exponent)));
        too_wide |= lane_mask(above(widest, all(WIDEST_VALUE))) << vector * LANES;
        open |= lane_mask(above(_mm256_min_epi32(out.count.vector[vector], in.count.vector[vector]), all(0)))
                << vector * LANES;
        floors[vector] = _mm256_add_ps(low_floors(&out, vector), low_floors(&in, vector));
    }
    broken = either(broken, either(above(out_body, all(8 * (uint32_t)source.size)),
                                   above(in_body, all(8 * (uint32_t)target.size))));
    if (!_mm256_testz_si256(broken, broken)) return PL_MALFORMED;

    double best = INFINITY;
    while (open) {
        uint32_t slot = 31 - (uint32_t)__builtin_clz(open);
        pl_list outward = list_at(&out, slot), inward = list_at(&in, slot);
        double through, floor = pl_list_floor(&outward) + pl_list_floor(&inward);
        if (too_wide >> slot & 1) {
            pl_list copies[2] = {list_at(&out, slot), list_at(&in, slot)}; /* the others stay in registers */
            through = pl_join_lists(source, &copies[0], target, &copies[1]);
        } else {
            through = join_lists(source, &outward, target, &inward);
        }
        through = through > floor ? through : floor;
        best = through < best ? through : best;
        open ^= 1u << slot;
        /* With few slots, trying them all is quicker than waiting for this answer to rule some out. */
        if (slot < 3) continue;
        __m256 limit = _mm256_set1_ps(best < 0x1p120 ? (float)best : INFINITY);
        uint32_t promising = 0;
        for (uint32_t vector = 0; vector < vectors; vector++)
            promising |= (uint32_t)_mm256_movemask_ps(_mm256_cmp_ps(floors[vector], limit, _CMP_LT_OQ))
                         << vector * LANES;
        open &= promising;
    }
    *distance = best * pl_power_of_two(from.unit);
    return PL_OK;
}

#else
typedef int pl_no_vector_code; /* C forbids an empty file */
#endif
