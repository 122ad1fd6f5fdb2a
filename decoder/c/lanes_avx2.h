/* Eight 32-bit lanes in AVX2: short names for its instructions, and reading bit fields into lanes. */
#ifndef PL_LANES_AVX2_H
#define PL_LANES_AVX2_H

#include "compact.h"

#if PL_X86_VECTORS
#include <immintrin.h>

#define LANE_TARGET __attribute__((target("avx2,bmi,bmi2,popcnt")))
#define LANE_INLINE PL_INLINE LANE_TARGET

enum {
    LANES = 8,
    WIDEST_FIELD = 25, /* with up to 7 bits before it, a field fits a lane */
    LOAD_BYTES = 16
};

typedef __m256i ints;

LANE_INLINE ints all(uint32_t value) { return _mm256_set1_epi32((int)value); }
LANE_INLINE ints all_of(const uint32_t *value) { return _mm256_broadcastd_epi32(_mm_loadu_si32(value)); }
LANE_INLINE ints lane_numbers(void) { return _mm256_setr_epi32(0, 1, 2, 3, 4, 5, 6, 7); }
LANE_INLINE ints add(ints one, ints other) { return _mm256_add_epi32(one, other); }
LANE_INLINE ints subtract(ints one, ints other) { return _mm256_sub_epi32(one, other); }
LANE_INLINE ints least(ints one, ints other) { return _mm256_min_epi32(one, other); }
LANE_INLINE ints most(ints one, ints other) { return _mm256_max_epi32(one, other); }
/* Of values below 2 ** 15. */
LANE_INLINE ints times(ints one, ints other) { return _mm256_madd_epi16(one, other); }

LANE_INLINE ints above(ints one, ints other) { return _mm256_cmpgt_epi32(one, other); }
LANE_INLINE ints equal(ints one, uint32_t other) { return _mm256_cmpeq_epi32(one, all(other)); }
LANE_INLINE ints both(ints one, ints other) { return _mm256_and_si256(one, other); }
LANE_INLINE ints either(ints one, ints other) { return _mm256_or_si256(one, other); }
LANE_INLINE ints unless(ints flags, ints values) { return _mm256_andnot_si256(flags, values); }
LANE_INLINE ints choose(ints flags, ints yes, ints no) { return _mm256_blendv_epi8(no, yes, flags); }
LANE_INLINE uint32_t lane_mask(ints flags) {
    return (uint32_t)_mm256_movemask_ps(_mm256_castsi256_ps(flags));
}

LANE_INLINE uint32_t first_lane(ints values) {
    return (uint32_t)_mm_cvtsi128_si32(_mm256_castsi256_si128(values));
}
LANE_INLINE ints last_lane(ints values) { return _mm256_permutevar8x32_epi32(values, all(LANES - 1)); }
LANE_INLINE ints swap_halves(ints values) { return _mm256_permute2x128_si256(values, values, 1); }

LANE_INLINE int32_t least_lane(ints values) {
    values = least(values, swap_halves(values));
    values = least(values, _mm256_shuffle_epi32(values, 0x4e));
    return (int32_t)first_lane(least(values, _mm256_shuffle_epi32(values, 0xb1)));
}

LANE_INLINE ints halves(uint32_t low, uint32_t high) { return _mm256_blend_epi32(all(low), all(high), 0xf0); }
LANE_INLINE ints last_of_halves(ints values) { return _mm256_shuffle_epi32(values, 0xff); }

LANE_INLINE ints running_sums_of_halves(ints values) {
    values = add(values, _mm256_slli_si256(values, 4));
    return add(values, _mm256_slli_si256(values, 8));
}

LANE_INLINE ints running_sums(ints values) {
    ints sums = running_sums_of_halves(values), totals = last_of_halves(sums);
    return add(sums, _mm256_permute2x128_si256(totals, totals, 0x08));
}

LANE_INLINE ints low_ones(ints width) { return unless(_mm256_sllv_epi32(all(~0u), width), all(~0u)); }

/* The lowest `width` bits of each lane, which are shifted out. */
LANE_INLINE ints take(ints *bits, ints width) {
    ints whole = *bits;
    *bits = _mm256_srlv_epi32(whole, width);
    return subtract(whole, _mm256_sllv_epi32(*bits, width));
}

/* The readers below need this of their section. */
LANE_INLINE int is_loadable(pl_bytes bytes) { return bytes.size >= LOAD_BYTES && bytes.size < 1u << 24; }

/* pl_window, for a bit that is inside the section. */
LANE_INLINE uint64_t long_window(pl_bytes bytes, uint32_t at) {
    uint32_t last = (uint32_t)bytes.size - 8, byte = at / 8 < last ? at / 8 : last;
    return pl_word_at(bytes.data + byte) >> ((at - 8 * byte) & 63);
}

/* The byte from which to load for bit `at`. It is held inside the section, so a field that lies past
 * the end comes out wrong, but harmless. */
LANE_INLINE uint32_t load_byte(pl_bytes bytes, uint32_t at) {
    uint32_t last = (uint32_t)bytes.size - LOAD_BYTES;
    return at / 8 < last ? at / 8 : last;
}

/* Each lane starts with the bits at its `offset` from the address of its half. */
LANE_INLINE ints load_fields(const uint8_t *low, const uint8_t *high, ints offset) {
    ints loaded = _mm256_loadu2_m128i((const __m128i *)high, (const __m128i *)low);
    ints first_of_lane =
        _mm256_setr_epi32(0, 0x04040404, 0x08080808, 0x0c0c0c0c, 0, 0x04040404, 0x08080808, 0x0c0c0c0c);
    ints byte =
        _mm256_add_epi8(_mm256_shuffle_epi8(_mm256_srli_epi32(offset, 3), first_of_lane), all(0x03020100));
    return _mm256_srlv_epi32(_mm256_shuffle_epi8(loaded, byte), both(offset, all(7)));
}

/* Lane i starts with the bits from at + i * stride. */
LANE_INLINE ints fields(pl_bytes bytes, uint32_t at, const uint32_t *stride) {
    uint32_t low = load_byte(bytes, at), high = load_byte(bytes, at + 4 * *stride);
    ints offset = add(halves(at - 8 * low, at - 8 * high), times(lane_numbers(), all_of(stride)));
    return load_fields(bytes.data + low, bytes.data + high, offset);
}

#endif
#endif
